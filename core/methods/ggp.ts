/** Generalized geometry projection: a few bars, rods or blocks move and grow on the fixed cells. */
import * as z from 'zod';
import { InputError } from '../errors';
import { diagonalOf } from '../geometry/measure';
import { originalsOf, withImages } from '../geometry/members/change';
import type { Motion } from '../geometry/symmetry';
import { subtract } from '../geometry/vec3';
import { uniformStart } from '../optimize/fields/density';
import { CellRows } from '../optimize/members/cell-rows';
import { ProjectionField } from '../optimize/members/field';
import { samplesOf } from '../optimize/members/footprint';
import type { Room } from '../optimize/members/freedoms';
import { givenMembers, sameWithinMm, symmetryOf } from '../optimize/members/given';
import { hullOf, hullResponse } from '../optimize/members/hull';
import { centred, merge } from '../optimize/members/merge';
import { profileOf, PROFILES } from '../optimize/members/profiles';
import { isReal, settle } from '../optimize/members/settle';
import { memberAlong, sectionArea, Starts } from '../optimize/members/start';
import { UNIONS } from '../optimize/members/unions';
import type { Limit } from '../optimize/types';
import { mma } from '../optimize/updaters/mma';
import { MMA_PRESETS } from '../optimize/updaters/moving-asymptotes';
import { involvesStress, looksAt, objectiveOf } from '../study/goal';
import { manufacturingOf } from '../study/manufacturing';
import type { Member } from '../study/members';
import { ANY_MODEL, isAccelerated } from './features';
import { ANY_GOAL, composeGoal } from './goal';
import { common, defineMethod, targetVolumeOf, type MethodSetup } from './method';

const positive = z.number().positive();

const parameters = z.strictObject({
  shape: z
    .enum(['bar', 'rod', 'block', 'hollow-box', 'polyhedron'])
    .optional()
    .describe('What a study that lists no components starts from: bars in 2D, rods in 3D.'),
  count: z.int().min(1).max(400).optional().describe('About how many of them: 32 in 2D, 24 in 3D.'),
  start: z
    .enum(['truss', 'crosses'])
    .optional()
    .describe(
      'A truss between the supports and loads, as in 3D, or crosses on a lattice, as in 2D.',
    ),
  startThickness: positive.optional().describe('In mm; by default one that gives the volume.'),
  minThickness: z
    .number()
    .nonnegative()
    .optional()
    .describe('Of a component or its wall, in mm; two cells by default.'),
  maxThickness: positive
    .optional()
    .describe('Of a bar, a rod or a wall, in mm; a third of the size of the part by default.'),
  stayInside: z
    .boolean()
    .default(false)
    .describe(
      "Keeps corners and ends within the part's convex hull, so that less is cut off them.",
    ),
  hullSharpness: z.number().min(1).max(2000).default(300).describe('P of that constraint.'),
  profile: z
    .enum(PROFILES)
    .default('quintic')
    .describe('How material fades across a face. "mmc" takes round-ended bars only.'),
  edgeWidth: positive
    .optional()
    .describe(
      'The width of that fading, in cells. By default it narrows from 4 to 2 as the run goes.',
    ),
  mmcExponent: z.number().min(0.5).default(1).describe('Alpha of the profile "mmc".'),
  mmcBand: positive.max(1).default(0.866).describe('Its e, which sets the width of its fading.'),
  mmcPower: z.number().min(1).default(2).describe('Its q in stiffness = share^q.'),
  samples: z
    .int()
    .min(1)
    .max(4)
    .optional()
    .describe('Along each side of a cell: 2 in 2D, 1 in 3D.'),
  sampleRadius: positive
    .default(0.5)
    .describe('The half-width of the square that they cover, in cells.'),
  union: z.enum(UNIONS).default('boolean').describe('How overlapping components add up.'),
  unionSharpness: z.number().min(1).max(30).default(10).describe('k of the unions that have one.'),
  saturation: z
    .boolean()
    .optional()
    .describe(
      'Scales and caps the union so that one component is solid. On unless it is "boolean".',
    ),
  presence: z
    .boolean()
    .optional()
    .describe('Whether components can fade away. On unless the profile is "mmc".'),
  volumeExponent: z.number().min(1).default(1).describe('The power of the presence in the volume.'),
  stiffnessExponent: z
    .number()
    .min(1)
    .optional()
    .describe('The same in the stiffness: 3, or 1 with the profile "quintic".'),
  penalty: z
    .number()
    .min(1)
    .optional()
    .describe('The power of the union in the stiffness: 3, or 1 with "gp" and "mmc".'),
  voidStiffness: positive.lt(1).default(1e-6).describe('As a share of the solid.'),
  stageIterations: z
    .int()
    .positive()
    .default(40)
    .describe('The most iterations before the edge narrows, or faint components are removed.'),
  mergeTolerance: z
    .number()
    .min(0)
    .max(0.5)
    .default(0.2)
    .describe(
      'Two bars or rods become one if no more than this share of their material must move. 0 merges none.',
    ),
  changeTolerance: z
    .number()
    .nonnegative()
    .default(0.001)
    .describe('Converged when no variable moves by more than this share of its range.'),
  objectiveTolerance: z
    .number()
    .nonnegative()
    .default(0.002)
    .describe("Also converged when the objective's mean over five iterations changes by less."),
  stressExponent: z.number().min(1).max(200).default(20).describe('P of the stress aggregate.'),
  maxIterations: common.maxIterations(400),
});

type Parameters = z.infer<typeof parameters>;

/** The edge's width at each stage, in cells. A wide one draws members to each other from afar. */
const EDGES = [4, 3, 2];
/** Times that faint and buried members are removed, and neighbours merged. */
const MOST_TIDYINGS = 3;
const START_PRESENCE = 0.5;
/** The share of the envelope that the lightest part starts from. */
const LIGHTEST_START = 0.4;

function refuse(message: string): never {
  throw new InputError('unsupported-combination', message);
}

function roomOf({ study, model }: MethodSetup, rows: CellRows, p: Parameters): Room {
  const rule = manufacturingOf(study).minThickness ?? 0;
  const wanted = p.minThickness ?? Math.min(2 * model.elementSizeMm, p.maxThickness ?? Infinity);
  const leastThickness = Math.max(rule, wanted, 1e-3 * model.elementSizeMm);
  const mostThickness = p.maxThickness ?? Math.max(diagonalOf(rows.bounds) / 3, 2 * leastThickness);
  if (mostThickness < leastThickness)
    refuse(`"method.maxThickness" is below the least thickness, ${leastThickness} mm. Raise it.`);
  return { bounds: rows.bounds, cellSizeMm: model.elementSizeMm, leastThickness, mostThickness };
}

function generated(
  setup: MethodSetup,
  room: Room,
  group: readonly Motion[],
  p: Parameters,
): Member[] {
  const { study, model } = setup;
  const flat = model.dimension === 2;
  const type = p.shape ?? (flat ? 'bar' : 'rod');
  if (flat && type !== 'bar') refuse('A 2D study takes only bars. Remove "method.shape".');
  const starts = new Starts(model, room.bounds, group);
  const lines = starts[p.start ?? (flat ? 'crosses' : 'truss')](p.count ?? (flat ? 32 : 24));
  const lightest = objectiveOf(study.goal).name === 'volume';
  const share = lightest ? LIGHTEST_START : uniformStart(model, targetVolumeOf(study));
  const presence = (p.presence ?? p.profile !== 'mmc') ? START_PRESENCE : 1;
  const [x, y, height] = subtract(room.bounds.max, room.bounds.min);
  const perLength =
    (share * starts.filledShare() * x * y) / (presence * starts.lengthInside(lines));
  const filling = type === 'bar' ? perLength : Math.sqrt((perLength * height) / sectionArea(type));
  const thickness = Math.min(
    room.mostThickness,
    Math.max(room.leastThickness, p.startThickness ?? filling),
  );
  return lines.map((line) => ({ ...memberAlong(line, type, thickness), presence }));
}

/** The field that these parameters describe. `tuning.stage` counts through the widths of the edge. */
export function projectionOf(
  setup: MethodSetup,
  given: z.input<typeof parameters>,
  tuning: { readonly stage: number } = { stage: 0 },
): ProjectionField {
  const { study, model, state } = setup;
  const p = parameters.parse(given);
  const rows = new CellRows(model);
  const room = roomOf(setup, rows, p);
  const group = symmetryOf(study, model);
  const listed = originalsOf(givenMembers(study, model), group);
  const members = listed.length > 0 ? listed : generated(setup, room, group, p);
  if (p.profile === 'mmc' && members.some((each) => each.type !== 'bar' || each.ends === 'square'))
    refuse('The profile "mmc" takes round-ended bars only. Set "method.profile" to "quintic".');
  const stiffness = p.stiffnessExponent ?? (p.profile === 'quintic' ? 1 : 3);
  const mmc = { exponent: p.mmcExponent, band: p.mmcBand, power: p.mmcPower };
  const cell = model.elementSizeMm;
  return new ProjectionField(model, state, {
    ...{ members, group, rows, room },
    profile: () =>
      profileOf(p.profile, { ...mmc, widthMm: cell * (p.edgeWidth ?? EDGES[tuning.stage]) }),
    samples: samplesOf(model.dimension, p.samples ?? 4 - model.dimension, cell * p.sampleRadius),
    union: p.union,
    sharpness: p.unionSharpness,
    saturation: p.saturation ?? p.union !== 'boolean',
    presence:
      (p.presence ?? p.profile !== 'mmc') ? { volume: p.volumeExponent, stiffness } : undefined,
    penalty: p.penalty ?? (p.profile === 'gp' || p.profile === 'mmc' ? 1 : 3),
    voidStiffness: p.voidStiffness,
    linearShare: isAccelerated(study) ? 0.02 : 0,
  });
}

export const ggp = defineMethod({
  id: 'ggp',
  title: 'Geometry projection (bars, rods and blocks)',
  citation: 'Coniglio 2019',
  description:
    'Moves and sizes a few simple solids. Pick it for a frame to weld, or to edit in CAD; it is less stiff than a free shape.',
  parameters,
  supports: [
    ...ANY_MODEL,
    ...ANY_GOAL,
    ...['symmetry', 'cyclic', 'minThickness'].map((key) => `manufacturing.${key}`),
    'acceleration loads',
    'heat conduction',
    'starting components',
  ],
  compose(setup, p) {
    const { study, model, state } = setup;
    const narrows = p.edgeWidth === undefined && p.profile !== 'mmc';
    const tuning = state.numbers('ggp', { stage: narrows ? 0 : EDGES.length - 1, tidied: 0 });
    const field = projectionOf(setup, p, tuning);
    const stressed = involvesStress(study);
    const { parts, ...goal } = composeGoal(setup, field, {
      stress: { aggregate: 'relaxed', settings: { ...p, stressRelaxation: 2 } },
      stiffnessWeight: looksAt(study.goal, 'bucklingFactor') ? 0.2 : stressed ? 0.05 : 0,
    });
    const inside: Limit[] = [];
    if (p.stayInside) {
      const response = hullResponse(field, hullOf(model), p.hullSharpness);
      inside.push({ name: 'hull', response, relation: 'at most', bound: 1, unit: '' });
    }
    const advance = (): boolean => {
      if (tuning.stage < EDGES.length - 1) return ++tuning.stage > 0;
      if (!field.options.presence || tuning.tidied === MOST_TIDYINGS) return false;
      tuning.tidied++;
      const thinned = settle(field, model);
      const merged = field.stage.settled && p.mergeTolerance > 0 && merge(field, p.mergeTolerance);
      return thinned || merged === true;
    };
    return {
      ...parts,
      field,
      updater: mma(model, field, state, {
        ...goal,
        limits: [...goal.limits, ...inside],
        settings: MMA_PRESETS.bars,
        changeTolerance: p.changeTolerance,
        objectiveTolerance: p.objectiveTolerance,
        maxIterations: p.maxIterations,
        stages: { advance, interval: p.stageIterations },
      }),
      maxIterations: p.maxIterations,
      expectedIterations: (EDGES.length + 1.5) * p.stageIterations,
      components: () =>
        withImages(
          field
            .members()
            .filter((member) => isReal(member, model.elementSizeMm))
            .map((member) =>
              centred(member, field.options.group, field.options.room.bounds, p.mergeTolerance / 2),
            ),
          field.options.group,
          sameWithinMm(model),
        ),
    };
  },
});
