import { tailOf } from '../../core/optimize/scenarios/measures';
import { between, near, type Row, type ValidationCase } from '../case';
import { held, pushed, sheet, solveInput } from '../dynamic-studies';
import { engine } from '../evolution-problems';
import { flat } from '../plane-studies';
import { drawnFor, noisyCantilever, optimizeScenarios } from '../scenario-problems';

const CONFIDENCE = 0.9;

/** Under a pull s the compliance is 5 s^2, and s is uniform on [0, 1]. */
async function pulledStrip(): Promise<Row[]> {
  const { scenarios } = await solveInput({
    ...sheet(10, 2),
    material: { youngsModulus: 1, poissonsRatio: 0 },
    supports: [held(flat([0, 0], [0, 2]))],
    loadCases: [{ name: 'pull', ...pushed(flat([10, 0], [10, 2]), 1, 0) }],
    scenarios: {
      count: 100_000,
      confidence: CONFIDENCE,
      factors: [{ loadCase: 'pull', type: 'uniform', min: 0, max: 1 }],
    },
  });
  const expected = {
    mean: 5 / 3,
    deviation: 5 * Math.sqrt(4 / 45),
    valueAtRisk: 5 * CONFIDENCE ** 2,
    cvar: (5 * (1 - CONFIDENCE ** 3)) / (3 * (1 - CONFIDENCE)),
  };
  return (Object.keys(expected) as (keyof typeof expected)[]).map((key) =>
    near(`Strip: \`${key}\``, 'Closed form', expected[key], scenarios![key], 0.01),
  );
}

function designs(): Row {
  const model = noisyCantilever(engine, [64, 16], 10);
  const [forMean, forTail] = (['mean', 'cvar'] as const).map((measure) => {
    const scenarios = drawnFor(model, { measure, confidence: CONFIDENCE });
    const { exact } = optimizeScenarios(model, scenarios, { goal: { volumeFraction: 0.4 } });
    return tailOf(exact.values, scenarios.probabilities, CONFIDENCE).value;
  });
  const label = 'Cantilever: CVaR of the design for it, over that of the design for the mean';
  return between(label, 'Optimality', -Infinity, 1, forTail / forMean);
}

export default {
  title: 'Value at risk and CVaR',
  description:
    'Tarek (2021) defines these and runs no example. A strip bears 100,000 pulls that are uniform ' +
    'between 0 and 1 N, so the tolerance is about three standard errors of the draws. The cantilever is that of the ' +
    '[load scenarios](#load-scenarios). The confidence is 90%.',
  run: async () => [...(await pulledStrip()), designs()],
} satisfies ValidationCase;
