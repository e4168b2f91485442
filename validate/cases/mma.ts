import { near, type ValidationCase } from '../case';
import { evolve, halfMbb } from '../evolution-problems';
import {
  ellipse,
  hyperbola,
  minimize,
  quintic,
  STEP_SAGS,
  STEPPED_BEAM,
  sum,
} from '../smooth-problems';

const EXACT = 'Closed form';

export default {
  title: 'Moving asymptotes',
  description:
    'The two small examples of Coniglio (2019), and the stepped cantilever of Svanberg (1987). Without ' +
    'a penalty the half MBB beam (60 x 20 cells, half its volume) is convex, so any sound optimizer ends at one value.',
  run() {
    const { x } = minimize([sum, ellipse(0.9, 0.45), hyperbola], [0.5, 0.3], [0, 1]);
    const descend = (start: number): number =>
      minimize([quintic], [start], [-1.5, 1.5], { move: 0.1 }).values[0];
    const [weight] = minimize(STEPPED_BEAM, [5, 5, 5, 5, 5], [1, 10]).values;
    const lightest = 0.0624 * STEP_SAGS.reduce((total, c) => total + c ** 0.25, 0) ** (4 / 3);
    const [byCriteria, byAsymptotes] = ['oc', 'mma'].map(
      (update) =>
        evolve(halfMbb(60, 20), 0.5, {
          name: 'simp',
          update,
          penalty: 1,
          filter: 'none',
          objectiveTolerance: 1e-5,
        }).compliance,
    );
    return [
      near('Two variables under two limits: the first', EXACT, Math.sqrt(0.1) - 0.1, x[0], 1e-4),
      near('The second', EXACT, Math.sqrt(0.1), x[1], 1e-4),
      near('Quintic, from 0.8: the local minimum', 'Coniglio 2019', -1, descend(0.8), 1e-3),
      near('From -1.2: the global one', 'Coniglio 2019', -189 / 64, descend(-1.2), 1e-3),
      near('Stepped cantilever: weight', EXACT, lightest, weight, 1e-5),
      near('Convex beam: compliance', 'Our optimality criteria', byCriteria, byAsymptotes, 0.005),
    ];
  },
} satisfies ValidationCase;
