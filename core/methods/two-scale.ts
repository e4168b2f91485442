/** BESO on the part and on its one repeating cell at once, each with a volume of its own. */
import * as z from 'zod';
import { InputError } from '../errors';
import { cyclesAtBest, windowChange } from '../optimize/convergence';
import {
  cellComplianceResponse,
  modulusResponse,
  powerProduct,
} from '../optimize/lattice/analysis';
import { GENERATIONS, withGeneticStep } from '../optimize/lattice/genetic';
import { keepingJoined } from '../optimize/lattice/joined';
import { complianceResponse } from '../optimize/responses/compliance';
import { shown } from '../study/findings';
import { ANY_MODEL } from './features';
import {
  cellEvolution,
  composeLattice,
  converged,
  evolution,
  latticeParameters,
  sharesOf,
  VOID_DENSITY,
} from './lattice';
import { common, defineMethod, filterRadiusOf } from './method';
import { rankedParameters, stepsDownTo } from './ranked';

const rate = (meaning: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(0).max(1).default(0.6).describe(meaning);

const parameters = z.strictObject({
  cellVolumeFraction: z
    .number()
    .positive()
    .max(1)
    .optional()
    .describe(
      "The share of the cell that is solid. By default it equals the share of the part's free volume that is lattice.",
    )
    .meta({ title: 'Solid in a cell', quantity: 'percent' }),
  ...latticeParameters,
  allRound: z
    .number()
    .min(0)
    .max(1)
    .default(0.15)
    .describe(
      'The weight of stiffness in every direction, which keeps the lattice in one piece; at 0 the cell serves the loads alone.',
    ),
  search: z
    .enum(['plain', 'nsga-ii'])
    .default('plain')
    .describe('Whether the best elements stay, or are chosen by crossover and mutation.'),
  doublePenalty: z
    .boolean()
    .default(true)
    .describe('With NSGA-II: the rates rise to 1 with time and with the distance in rank.'),
  crossoverRate: rate('With NSGA-II: the least chance that a pair is crossed.'),
  mutationRate: rate('With NSGA-II: the least chance that a bit follows its group.'),
  seed: z.int().default(1).describe('With NSGA-II: the same seed gives the same design.'),
  filterRadius: common.filterRadius.describe(
    "In mm, for the part's shape; by default the lattice's cell size, or three elements if that is more.",
  ),
  penalty: common.penalty,
  evolutionRate: common.evolutionRate(0.02),
  objectiveTolerance: rankedParameters.objectiveTolerance(0.001),
  maxIterations: common.maxIterations(300),
});

export const twoScale = defineMethod({
  id: 'two-scale',
  title: 'Two-scale BESO (shape and lattice)',
  citation: 'Han, Feng, Wu, Qi and Zhang 2023',
  description:
    "Designs the part's shape and the one lattice cell that fills it together, so that the cell is stiff where the loads need it.",
  parameters,
  supports: [...ANY_MODEL, 'minimize compliance'],
  compose(setup, p) {
    const { model, state } = setup;
    const { kept, free } = sharesOf(setup);
    const cellShare = p.cellVolumeFraction ?? Math.sqrt(free);
    if (cellShare < free * (1 - 1e-9)) {
      throw new InputError(
        'cell-too-empty',
        `Cells that are ${shown(100 * cellShare)}% solid hold less material than the goal asks for, even if they fill the part. ` +
          `Raise "method.cellVolumeFraction" to ${shown(free)} or more, or lower "goal.volumeFraction".`,
      );
    }
    const extent = Math.min(1, kept + ((1 - kept) * free) / cellShare);
    const { design, field, analysis, sizeMm, parts } = composeLattice(setup, p, cellShare, {
      extent,
    });

    const radius = filterRadiusOf(setup, p.filterRadius, Math.max(3, sizeMm / model.elementSizeMm));
    const filter = model.createFilter(radius, 'elements');
    const part = { model, field: field.shape, state };
    const forCell = powerProduct('compliance', [
      [cellComplianceResponse(analysis, design), 1 - p.allRound],
      [modulusResponse(design, 'balanced'), -p.allRound],
    ]);
    const scales = [
      evolution(
        part,
        complianceResponse(analysis.statics),
        (numbers) => filter.apply(numbers, numbers),
        [1, extent],
        p,
      ),
      cellEvolution(design, forCell, cellShare, p),
    ];
    const updaters = [part, design].map((scale, s) => {
      if (p.search === 'plain') return scales[s].updater;
      const options = { ...p, seed: 2 * p.seed + s, voidValue: VOID_DENSITY };
      return withGeneticStep(scales[s].updater, scale.model, scale.field, scale.state, options);
    });
    // Until the rates have risen, a quiet spell of the search is chance.
    const earliest = p.search === 'nsga-ii' && p.doublePenalty ? GENERATIONS : 0;
    if (p.allRound > 0) updaters[1] = keepingJoined(updaters[1], design);
    return {
      ...parts,
      updater: {
        step(history) {
          const settled = cyclesAtBest(history) || windowChange(history) <= p.objectiveTolerance;
          if (history.length > earliest && settled && scales.every((scale) => scale.arrived()))
            return converged(setup, design, cellShare);
          // The part's step changes no stiffness until the next layout, so the cell's still sees this one.
          for (const updater of updaters) updater.step(history);
          return 'moved';
        },
      },
      maxIterations: p.maxIterations,
      expectedIterations: Math.max(
        earliest,
        stepsDownTo(Math.min(extent, cellShare), p.evolutionRate, 20),
      ),
    };
  },
});
