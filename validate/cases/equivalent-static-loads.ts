import type { LoadHistory } from '../../core/study/analysis';
import type { StudyInput } from '../../core/study/schema';
import { near, type Row, type ValidationCase } from '../case';
import {
  cantilever,
  designOf,
  halfSine,
  held,
  pushed,
  sheet,
  solveInput,
} from '../dynamic-studies';
import { flat } from '../plane-studies';

/** The optimizer's own objective, while the part is still solid. */
async function objectiveOf(input: StudyInput): Promise<number> {
  const { history } = await designOf({
    ...input,
    goal: { minimize: 'dynamicCompliance', volumeFraction: 0.5 },
    method: { name: 'sbeso', maxIterations: 1 },
  });
  return history![0].objective!;
}

/** With u = (F / k) (1 - cos omega t), the mean of k u^2 over a period is 3 F^2 / (2 k). */
async function suddenLoad(): Promise<Row> {
  const [stiffness, end] = [400, flat([20, 0], [20, 4])];
  const period = 2 * Math.PI * Math.sqrt(1e-3 / stiffness);
  const step: LoadHistory = [
    [0, 1],
    [period, 1],
  ];
  const ours = await objectiveOf({
    ...sheet(20, 4),
    material: { youngsModulus: 2000, poissonsRatio: 0, density: 1 },
    supports: [held(flat([0, 0], [0, 4]))],
    pointMasses: [{ mass: 1, on: end, keep: 0 }],
    loadCases: [pushed(end, 1, 0, step)],
    analysis: { timeStep: period / 100, numericalDamping: 0 },
  });
  return near('Mass on a bar, sudden load', 'Closed form', 1.5 / stiffness, ours, 0.005);
}

async function slowPulse(): Promise<Row[]> {
  const beam = {
    ...cantilever(120, 30, 10),
    material: { youngsModulus: 2000, poissonsRatio: 0.3, density: 4800 },
  };
  const { compliance, frequencies } = await solveInput({ ...beam, analysis: { modes: 1 } });
  const history = halfSine(100 / frequencies![0]);
  const ours = await objectiveOf({
    ...beam,
    loadCases: [pushed(flat([120, 15]), 0, -10, history)],
  });
  return [
    near(
      'Cantilever: first frequency (rad/s)',
      'A separate calculation',
      1307,
      2 * Math.PI * frequencies![0],
      1e-3,
    ),
    near(
      'Under a half sine of 100 periods',
      'Half the static compliance',
      compliance / 2,
      ours,
      0.02,
    ),
  ];
}

export default {
  title: 'Dynamic compliance by equivalent static loads',
  description:
    "The optimizer's objective, the mean of u'Ku over time in N mm, for two solid parts on which it has a closed " +
    'form. The cantilever is that of Teng, Li and Jiang (2023), whose loads are not published; its ' +
    'optimization is under [vibration](#optimizing-for-vibration).',
  run: async () => [await suddenLoad(), ...(await slowPulse())],
} satisfies ValidationCase;
