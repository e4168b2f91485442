/** SEMDOT: moving asymptotes on a field whose outline is smooth and sharpens as the run goes. */
import * as z from 'zod';
import { uniformStart } from '../optimize/fields/density';
import { SmoothEdgedField } from '../optimize/fields/smooth-edged';
import { filterStage } from '../optimize/fields/stages';
import { windowChange } from '../optimize/convergence';
import { actualValue, excessOf } from '../optimize/limits';
import { ballMean } from '../optimize/manufacturing/ball-mean';
import { memberSize } from '../optimize/manufacturing/member-size';
import type { Limit, Updater } from '../optimize/types';
import { mma } from '../optimize/updaters/mma';
import { MMA_PRESETS } from '../optimize/updaters/moving-asymptotes';
import { manufacturingOf } from '../study/manufacturing';
import { ANY_MODEL } from './features';
import { composeGoal } from './goal';
import { planManufacturing } from './manufacturing';
import { common, defineMethod, targetVolumeOf } from './method';
import { plannedRadius, rankedParameters } from './ranked';

const share = (value: number, meaning: string): z.ZodDefault<z.ZodNumber> =>
  z.number().nonnegative().default(value).describe(meaning);

const parameters = z.strictObject({
  penalty: z
    .number()
    .min(1)
    .optional()
    .describe(
      'Makes it the penalized version, for which 1.5 is usual. It only weighs sensitivities.',
    ),
  filterRadius: common.filterRadius,
  nodalRadius: z
    .number()
    .nonnegative()
    .optional()
    .describe("In mm. Densities are averaged to the nodes over it; by default a node's own cells."),
  memberSize: z
    .number()
    .positive()
    .optional()
    .describe(
      "In mm. Keeps this width solid around the design's skeleton, to within a cell, so that the branches of a heat spreader do not break up. Beyond about four cells a run often finds no such design.",
    ),
  sharpnessStep: z
    .number()
    .positive()
    .default(0.5)
    .describe("What the projection's sharpness gains in each iteration."),
  moveLimit: z.number().positive().max(1).default(0.5).describe('The largest step of a density.'),
  voidStiffness: rankedParameters
    .voidStiffness(1e-3)
    .describe(
      'As a share of the solid. In heat conduction the void conducts as the filler does, and this only weighs sensitivities.',
    ),
  changeTolerance: share(
    0.001,
    'Settled when the densities move by less than this share of their sum.',
  ),
  objectiveTolerance: share(
    1e-4,
    "Also settled when the objective's mean over five iterations changes by less.",
  ),
  boundaryTolerance: share(
    0.001,
    'A settled run ends when at most this share of the elements is grey throughout.',
  ),
  maxIterations: common.maxIterations(600),
});

const FIRST_SHARPNESS = 0.5;
/** A design has a skeleton once no more than this share of its elements is grey throughout. */
const GREY_FOR_SKELETON = 0.01;

const isMet = (limit: Limit): boolean =>
  excessOf(limit.relation, limit.bound, actualValue(limit.response)) <= 0;

export const semdot = defineMethod({
  id: 'semdot',
  title: 'SEMDOT (smooth-edged material distribution)',
  citation: 'Fu, Long and Rolfe 2023',
  description:
    'Follows gradients, as SIMP does, but analyses a smooth outline that cuts through the cells. It takes more iterations.',
  parameters,
  supports: [
    ...ANY_MODEL,
    'minimize compliance',
    'maximize motion',
    'heat conduction',
    ...['symmetry', 'cyclic', 'extrusion', 'infill'].map((key) => `manufacturing.${key}`),
  ],
  compose(setup, p) {
    const { study, model, state } = setup;
    const plan = planManufacturing(setup);
    const radius = plannedRadius(setup, plan, p.filterRadius, 2);
    const projection = state.numbers('semdot', { sharpness: FIRST_SHARPNESS });
    const start = study.goal?.volumeFraction ?? manufacturingOf(study).infill?.fraction;
    const field = new SmoothEdgedField(model, state, {
      ...p,
      start: uniformStart(model, start ?? targetVolumeOf(study)),
      stages: [
        filterStage(model.createFilter(radius, 'elements')),
        ...(plan?.stages(radius) ?? []),
      ],
      filled: study.heat !== undefined,
      nodalRadiusMm: p.nodalRadius ?? 0,
      projection,
    });
    const size =
      p.memberSize === undefined ? undefined : memberSize(model, state, field.layout, p.memberSize);
    const { parts, ...goal } = composeGoal(setup, field, {
      extraLimits: [
        ...(plan?.limits(field.layout, (reach) => ballMean(model, reach)) ?? []),
        ...(size ? [size.limit] : []),
      ],
    });
    const asymptotes = mma(model, field, state, {
      ...goal,
      settings: { ...MMA_PRESETS.stock, move: p.moveLimit },
      changeTolerance: 0,
      objectiveTolerance: 0,
      maxIterations: Infinity,
      stages: { interval: 1, advance: () => (projection.sharpness += p.sharpnessStep) > 0 },
    });
    const x = field.variables;
    const before = state.array('earlier variables', x.length);
    const isSharp = (): boolean =>
      field.boundaryError() <= Math.max(GREY_FOR_SKELETON, p.boundaryTolerance);
    const updater: Updater = {
      step(history) {
        const sized = size?.follow(isSharp);
        let [moved, total] = [0, 0];
        for (let e = 0; e < x.length; e++) {
          moved += Math.abs(x[e] - before[e]);
          total += x[e];
        }
        before.set(x);
        // A skeleton never comes to rest, so the first sound design is taken, as in the paper.
        const settled =
          sized ||
          moved <= p.changeTolerance * total ||
          windowChange(history) <= p.objectiveTolerance;
        const done =
          settled && goal.limits.every(isMet) && field.boundaryError() <= p.boundaryTolerance;
        return done ? 'converged' : asymptotes.step(history);
      },
    };
    return { ...parts, field, updater, maxIterations: p.maxIterations, expectedIterations: 120 };
  },
});
