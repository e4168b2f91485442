/** One repeating cell, as stiff as it can be against pressure or shear, which then fills the part. */
import * as z from 'zod';
import { InputError } from '../errors';
import { combine } from '../kernels/vectors';
import { cyclesAtBest, windowChange } from '../optimize/convergence';
import { modulusResponse, powerProduct } from '../optimize/lattice/analysis';
import type { CellDesign } from '../optimize/lattice/design';
import { keepingJoined } from '../optimize/lattice/joined';
import type { IterationRecord } from '../optimize/result';
import { filterSensitivities } from '../optimize/sensitivity-filter';
import type { Response, Updater } from '../optimize/types';
import { optimalityCriteria } from '../optimize/updaters/optimality-criteria';
import { evolveVolume } from '../optimize/updaters/ranking';
import { ANY_MODEL } from './features';
import { cellEvolution, composeLattice, converged, latticeParameters, sharesOf } from './lattice';
import { common, defineMethod, type MethodSetup } from './method';
import { rankedParameters, stepsDownTo } from './ranked';

const parameters = z.strictObject({
  modulus: z
    .enum(['balanced', 'bulk', 'shear'])
    .default('balanced')
    .describe(
      'What is maximized: the geometric mean of all stiffnesses, the bulk modulus, or the shear moduli on the axes.',
    ),
  ...latticeParameters,
  update: z
    .enum(['continuous', 'binary'])
    .optional()
    .describe(
      'Optimality criteria on densities, or a ranking of solid and void elements. By default the first for shear, for a light 3D cell, and if a filter is named.',
    ),
  filter: z
    .enum(['sensitivity', 'density'])
    .optional()
    .describe('What the continuous update filters; by default the density only for bulk.'),
  penalty: common.penalty
    .unwrap()
    .optional()
    .describe(
      "The exponent p in stiffness = density^p: 3, or for bulk more at a high Poisson's ratio.",
    ),
  evolutionRate: common
    .evolutionRate(0.02)
    .describe('The share by which the volume moves toward its target per iteration.'),
  objectiveTolerance: rankedParameters.objectiveTolerance(0.001),
  maxIterations: common.maxIterations(300),
});

/** The start is uniform but for a ball at the centre, of this radius in cells and half the density. */
const SOFT_SPOT = 1 / 3;
/** Up to this share, densities in 3D become one smooth shell, which prints better than a ranked cell. */
const SHELL = 0.4;
const LEAST_DENSITY = 1e-3;

/** Of the variance that a cell of solid and void has. */
const LEAST_VARIANCE = 0.3;
/** A grey cell whose objective changes by less has come to rest. */
const STALLED = 1e-6;

/** A nearly uniform cell changes slowly enough to seem converged, long before it has any members. */
function isGrey(density: Float64Array, mean: number): boolean {
  const variance = density.reduce((sum, x) => sum + (x - mean) ** 2, 0) / density.length;
  return variance < LEAST_VARIANCE * mean * (1 - mean);
}

/** Optimality criteria, with the volume schedule and the averaged sensitivities of BESO. */
function continuous(
  design: CellDesign,
  objective: Response,
  target: number,
  rate: number,
): { updater: Updater; arrived(): boolean } {
  const { model, field, state, filter, settings } = design;
  const x = field.variables.fill(target);
  for (const e of design.elementsWhere((at) => Math.hypot(...at) < SOFT_SPOT))
    x[e] = target < 1 ? target / 2 : 1;
  for (const e of design.channels) x[e] = LEAST_DENSITY;
  const start = x.reduce((sum, density) => sum + density) / x.length;
  const schedule = state.numbers('schedule', { volume: start, steps: 0 });
  const last = state.array('sensitivities', x.length);
  const criteria = optimalityCriteria(model, field, state, {
    objective,
    get volumeFraction() {
      return schedule.volume;
    },
    moveLimit: 0.2,
    lowerBound: LEAST_DENSITY,
    changeTolerance: 0,
    linear: true,
    adjustGradient(gradient) {
      if (!settings.filtersDensity) filterSensitivities(model, filter, x, gradient);
      design.keepOpen(gradient);
      const old = schedule.steps++ > 0 ? 0.5 : 0;
      combine(model.engine, gradient, old, last, 1 - old, gradient);
      last.set(gradient);
    },
  });
  return {
    updater: {
      step(history) {
        if (windowChange(history) < STALLED && isGrey(field.layout.density, target)) {
          throw new InputError(
            'cell-stays-grey',
            'The cell has settled as an even grey, with no members. Set "method.update" to "binary", or raise "method.penalty".',
          );
        }
        schedule.volume = evolveVolume(schedule.volume, target, rate);
        return criteria.step(history);
      },
    },
    arrived: () => schedule.volume === target && !isGrey(field.layout.density, target),
  };
}

/** Just above the exponent under which grey exceeds the Hashin-Shtrikman bound, and so stays grey. */
function bulkPenalty({ model, material: { poissonsRatio: nu } }: MethodSetup): number {
  const least = model.dimension === 2 ? 2 / (1 - nu) : (3 * (1 - nu)) / (2 - 4 * nu);
  return Math.min(8, Math.max(3, Math.round(10.5 * least) / 10));
}

/** The modulus is maximized, and the best of a cycle is taken to be its lowest. */
const negated = (history: readonly IterationRecord[]): IterationRecord[] =>
  history.map((record) => ({ ...record, objective: -record.objective! }));

export const microstructure = defineMethod({
  id: 'microstructure',
  title: 'Lattice infill (cell design)',
  citation: 'Cui, Zhou, Yang and Zhang',
  description:
    'Designs one repeating cell for bulk, shear or all-round stiffness, and fills the whole part with it. It needs no loads.',
  parameters,
  supports: [...ANY_MODEL, 'minimize compliance', 'acceleration loads'],
  compose(setup, given) {
    const p = {
      ...given,
      penalty: given.penalty ?? (given.modulus === 'bulk' ? bulkPenalty(setup) : 3),
    };
    const { free } = sharesOf(setup);
    const makesShell = setup.model.dimension === 3 && free <= SHELL;
    const binary = p.update
      ? p.update === 'binary'
      : !(p.modulus === 'shear' || makesShell || p.filter);
    const filter = p.filter ?? (p.modulus === 'bulk' ? 'density' : 'sensitivity');
    const filtersDensity = !binary && filter === 'density';
    const { design, parts } = composeLattice(setup, p, free, { filtersDensity });
    const modulus = modulusResponse(design, p.modulus);
    const softness = powerProduct('softness', [[modulus, -1]]);
    const ranked = binary && cellEvolution(design, softness, free, p);
    const { updater, arrived } = ranked
      ? { ...ranked, updater: keepingJoined(ranked.updater, design) }
      : continuous(design, softness, free, p.evolutionRate);
    return {
      ...parts,
      objective: modulus,
      recorded: [modulus],
      updater: {
        step: (history) =>
          arrived() &&
          (windowChange(history) <= p.objectiveTolerance || cyclesAtBest(negated(history)))
            ? converged(setup, design, free)
            : updater.step(history),
      },
      maxIterations: p.maxIterations,
      expectedIterations: binary ? stepsDownTo(free, p.evolutionRate, 10) : 50,
    };
  },
});
