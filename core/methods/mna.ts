/**
 * The moving node approach (Overvelde 2012; Morlier and Raze): soft lumps of material move, turn
 * and stretch, and are then merged into a short list of straight beams.
 */
import * as z from 'zod';
import { InputError } from '../errors';
import { galerkinModel } from '../fem/galerkin/model';
import { MeshModel } from '../fem/mesh/model';
import { elementFreeSpace } from '../fem/meshless/element-free';
import type { Model } from '../fem/model';
import { StaticAnalysis } from '../optimize/analyses/static';
import { givenMembers } from '../optimize/members/given';
import { polynomialCap, rationalCap } from '../optimize/nodes/caps';
import { LEAST_SIDE, LumpField } from '../optimize/nodes/field';
import { areaOf, barOf, lumpOf, type Lump } from '../optimize/nodes/lump';
import { Samples } from '../optimize/nodes/samples';
import { lumpStages } from '../optimize/nodes/stages';
import type { Response } from '../optimize/types';
import { mma } from '../optimize/updaters/mma';
import { MMA_PRESETS } from '../optimize/updaters/moving-asymptotes';
import { checkPlainSupports, crossCheck, planeCarrier, refuse } from './carrier';
import { composeGoal } from './goal';
import { common, defineMethod, targetVolumeOf, type MethodSetup } from './method';

const ELEMENT_FREE = 'The element-free solver';
const FREEDOMS = { deformable: 5, rigid: 3, nodes: 2 };
const USUAL_COUNT = 40;
/** The default count leaves each lump at least this many cells of material. */
const CELLS_EACH = 4;

const parameters = z.strictObject({
  count: z
    .int()
    .min(1)
    .max(400)
    .optional()
    .describe(
      'About how many members a study that lists no components starts from; 40 by default.',
    ),
  members: z
    .enum(['deformable', 'rigid', 'nodes'])
    .default('deformable')
    .describe(
      'Deformable members move, turn and stretch; rigid ones move and turn; nodes only move.',
    ),
  beams: z
    .boolean()
    .optional()
    .describe('Ends as straight beams, in place of a smoothed density. On for deformable members.'),
  solver: z
    .enum(['elements', 'element-free'])
    .default('elements')
    .describe('Finite elements, or the element-free Galerkin method, which is slower.'),
  support: z
    .number()
    .min(2)
    .max(4)
    .default(2.5)
    .describe('How far a node of the element-free solver reaches, in cells.'),
  merge: z.boolean().default(true).describe('Whether deformable members are merged.'),
  mergeAngle: z
    .number()
    .min(0)
    .max(45)
    .default(5)
    .describe('The most by which two merging members differ in direction, in degrees.'),
  mergeWidth: z
    .number()
    .min(0)
    .max(1)
    .default(0.25)
    .describe('The most by which their widths differ, as a share of the sum.'),
  mergeReach: z
    .number()
    .positive()
    .default(1.1)
    .describe('The farthest apart that their centres are; at 1 their beams about touch.'),
  mergeAspect: z
    .number()
    .nonnegative()
    .optional()
    .describe('The most by which their ratios of length to width differ; any by default.'),
  mergeLoss: z
    .number()
    .nonnegative()
    .default(0.15)
    .describe(
      'The share by which merging may raise the compliance. Merges past it are taken back.',
    ),
  overlapLimit: z
    .number()
    .min(1.01)
    .max(2)
    .optional()
    .describe(
      'The summed density that counts as solid. Without it, a polynomial caps the sum at 1.',
    ),
  filterRadius: common.filterRadius.describe(
    'In mm. Blurs the members until they become beams; none by default.',
  ),
  penalty: common.penalty,
  voidStiffness: z.number().positive().lt(1).default(1e-6).describe('As a share of the solid.'),
  stageIterations: z
    .int()
    .positive()
    .default(40)
    .describe('The most iterations before the penalty rises, members merge, or they sharpen.'),
  objectiveTolerance: z
    .number()
    .nonnegative()
    .default(0.002)
    .describe("A stage ends when the compliance's mean over five iterations changes by less."),
  maxIterations: common.maxIterations(800),
});

type Parameters = z.infer<typeof parameters>;

function elementFree(setup: MethodSetup, support: number): Model {
  const carrier = planeCarrier(ELEMENT_FREE, setup.model);
  if (carrier.structure.elements.types.some((type) => type.nodeCount > type.cornerCount))
    refuse(ELEMENT_FREE, 'the nodes of quadratic elements');
  const model = galerkinModel(carrier, elementFreeSpace(carrier, support), setup.monitor);
  crossCheck(setup, () => new StaticAnalysis(model), 'The element-free analysis');
  return model;
}

/** Equal squares on a lattice, with `area` between them. */
function generated(samples: Samples, area: number, cellMm: number, p: Parameters): Lump[] {
  const fitting = Math.max(1, Math.floor(area / (CELLS_EACH * cellMm ** 2)));
  const places = area > 0 ? samples.lattice(p.count ?? Math.min(USUAL_COUNT, fitting)) : [];
  const side = Math.sqrt(area / places.length);
  if (places.length > 0 && side >= LEAST_SIDE * cellMm)
    return places.map(([x, y]) => ({ x, y, angle: 0, length: side, width: side }));
  throw new InputError(
    'cells-too-large',
    'The material that is free to move is too little for members that the cells can show. ' +
      'Lower "method.count", use a smaller "mesh.cellSize", or raise the volume fraction.',
  );
}

/** Members that cannot change their size are widened alike until they have `area` between them. */
function sized(lumps: Lump[], locked: ReadonlySet<number>, area: number): Lump[] {
  const [kept, free] = [true, false].map((wanted) =>
    lumps.reduce((sum, lump, i) => sum + (locked.has(i) === wanted ? areaOf(lump) : 0), 0),
  );
  const factor = free > 0 ? (area - kept) / free : 1;
  return lumps.map((lump, i) => (locked.has(i) ? lump : { ...lump, width: factor * lump.width }));
}

export const mna = defineMethod({
  id: 'mna',
  title: 'Moving nodes (beam recognition)',
  citation: 'Overvelde 2012; Morlier and Raze',
  description:
    'Moves and stretches soft lumps in a 2D part, and merges them into a short list of straight beams. It is less stiff than a free shape.',
  parameters,
  supports: ['2D', 'a mesh', 'minimize compliance', 'starting components'],
  check(study) {
    if (study.method?.solver === 'element-free') checkPlainSupports(ELEMENT_FREE, study);
  },
  compose(given, p) {
    const { study, state } = given;
    if (!(given.model instanceof MeshModel)) refuse('The method "mna"', 'this kind of model');
    const samples = new Samples(given.model);
    const model = p.solver === 'element-free' ? elementFree(given, p.support) : given.model;
    const deformable = p.members === 'deformable';
    const beams = p.beams ?? deformable;

    const bars = givenMembers(study, model).filter((member) => member.type === 'bar');
    const locked = new Set(bars.flatMap((bar, i) => (bar.locked ? i : [])));
    // Just inside the limit, which members of a fixed size could not otherwise meet.
    const area = 0.999 * targetVolumeOf(study) * samples.area - samples.keptArea;
    let lumps = bars.map(lumpOf);
    if (bars.length === 0) lumps = generated(samples, area, model.elementSizeMm, p);
    else if (!deformable) lumps = sized(lumps, locked, area);

    const start = { penalty: 1, voidStiffness: 0, sharpness: 0, freedoms: FREEDOMS[p.members] };
    const tuning = state.numbers('mna', start);
    const cap = p.overlapLimit ? rationalCap(p.overlapLimit) : polynomialCap;
    const field = new LumpField(model, state, {
      ...{ samples, lumps, locked, cap, tuning },
      filterRadiusMm: p.filterRadius,
    });
    const { parts, objective, limits } = composeGoal({ ...given, model }, field);
    const rule = {
      angle: (p.mergeAngle * Math.PI) / 180,
      width: p.mergeWidth,
      reach: p.mergeReach,
      aspect: p.mergeAspect ?? Infinity,
    };
    const advance = lumpStages(field, tuning, state, {
      ...p,
      beams,
      gradual: bars.length === 0,
      rule: p.merge && (deformable || beams) ? rule : undefined,
      compliance: () => objective.value(),
      analyse() {
        field.forward();
        return parts.analysis.run(field.layout).compliance;
      },
    });

    // Lumps pay for their overlaps, so that a merge keeps the mass. Beams are measured as united.
    const [volume] = limits;
    const summed = field.summedMass();
    const measure = (): Response => (tuning.sharpness > 0 ? volume.response : summed);
    const mass: Response = {
      name: volume.name,
      value: () => measure().value(),
      addGradient: (factor, gradient) => measure().addGradient(factor, gradient),
    };
    const updater = mma(model, field, state, {
      objective,
      limits: [{ ...volume, relation: 'at most', response: mass }],
      settings: MMA_PRESETS.bars,
      changeTolerance: 1e-4,
      objectiveTolerance: p.objectiveTolerance,
      maxIterations: p.maxIterations,
      stages: {
        interval: p.stageIterations,
        advance() {
          const begun = advance();
          if (begun) updater.forget();
          return begun;
        },
      },
    });
    const components = (): typeof bars =>
      [...field.lumps()].map(([i, lump]) => {
        const name = bars[i]?.name;
        return locked.has(i) ? bars[i] : { ...barOf(samples.trimmed(lump)), ...(name && { name }) };
      });
    return {
      ...parts,
      field,
      updater,
      recorded: [{ name: 'members', value: () => field.lumps().size, addGradient() {} }],
      maxIterations: p.maxIterations,
      expectedIterations: (beams ? 12 : 5) * p.stageIterations,
      components: beams ? components : undefined,
    };
  },
});
