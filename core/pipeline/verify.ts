/** Analyses the surface that is exported, not the optimizer's field, afresh on a finer grid. */
import type { Context } from '../context';
import { InputError, SolveError } from '../errors';
import { strengthForm } from '../fem/layers';
import { figure } from '../formats/text-output';
import { bvhOf } from '../geometry/bvh';
import { areaOf } from '../geometry/measure';
import type { Patch, TriangleMesh } from '../geometry/types';
import { pointAt } from '../geometry/vec3';
import { ENGINE_CAPACITY_BYTES } from '../kernels/engine';
import { involvesStress } from '../study/goal';
import { manufacturingOf } from '../study/manufacturing';
import type { Material } from '../study/material';
import type { Study } from '../study/schema';
import { patchesOf } from '../geometry/patches';
import { patchMesh } from '../surface/field/keep';
import { refineSurface } from '../surface/refine';
import type { Solid } from '../surface/types';
import { assemblyFigures } from './assembly/figures';
import { createPartModel } from './assembly/grid';
import { analyseBeyondStatics, furtherBytesPerCell } from './beyond-statics';
import { discretizeSolid, type FinishedSetUp } from './discretize-solid';
import { portMotions } from './mechanism';
import type { VerifiedSolid } from './problem';
import { refinePeaks } from './refine-peaks';
import { analyseLoads } from './scenarios/analyse';
import type { LoadCaseSummary, Verification } from './summary';
import { SurfaceSampler } from './surface-sampler';
import type { SurfaceFields } from './types';

const STAGE = 'Verifying';
/** Tried in turn, until the cells fit in memory. */
const REFINEMENTS = [2, 1.5, 1.25, 1];
/** Tried first when stress is the goal or a limit, since such a part works hardest in its notches. */
const FOR_STRESS = { refinements: [4, 3], mostCells: 3e5 };
const BYTES_PER_CELL = 450;
const BYTES_PER_CELL_AND_CASE = 35;
/** In cells of the optimization: how far a rigid restraint or a point load distorts the stress. */
export const SINGULAR_REACH = 2;

/** Why a vertex's stress is not to be trusted. */
const AT_SUPPORT = 1;
const AT_POINT_LOAD = 2;

function fineCellSize(solid: Solid, cellSizeMm: number, study: Study, context: Context): number {
  const memory = Math.min(ENGINE_CAPACITY_BYTES, context.availableMemoryBytes / 2);
  const mostCells =
    (0.8 * memory) /
    (BYTES_PER_CELL +
      BYTES_PER_CELL_AND_CASE * study.loadCases.length +
      furtherBytesPerCell(study));
  const area = areaOf(solid.mesh);
  const finest = (refinements: readonly number[], most: number): number | undefined =>
    refinements
      .map((refinement) => cellSizeMm / refinement)
      .find((h) => solid.volumeMm3 / h ** 3 + area / h ** 2 <= Math.min(most, mostCells));
  const finer = involvesStress(study) ? FOR_STRESS.refinements : [];
  return finest(finer, FOR_STRESS.mostCells) ?? finest(REFINEMENTS, Infinity) ?? cellSizeMm;
}

function markNear(
  surface: TriangleMesh,
  patches: Patch[],
  reach: number,
  mark: number,
  out: Uint8Array,
): Uint8Array {
  for (const bvh of patches.map((patch) => bvhOf(patchMesh(patch)))) {
    for (let v = 0; v < out.length; v++) {
      if (!out[v] && bvh.nearest(pointAt(surface.positions, v), reach)) out[v] = mark;
    }
  }
  return out;
}

function figuresOf(
  surface: TriangleMesh,
  fields: SurfaceFields,
  compliance: number,
  marks: Uint8Array,
): LoadCaseSummary {
  const { name, displacement: u, stress } = fields;
  let [farthest, peak, soundPeak] = [0, 0, -1];
  for (let v = 0; v < stress.length; v++) {
    farthest = Math.max(farthest, u[3 * v] ** 2 + u[3 * v + 1] ** 2 + u[3 * v + 2] ** 2);
    if (stress[v] > stress[peak]) peak = v;
    if (!marks[v] && (soundPeak < 0 || stress[v] > stress[soundPeak])) soundPeak = v;
  }
  if (soundPeak < 0) soundPeak = peak;
  return {
    name,
    compliance,
    maxDisplacement: Math.sqrt(farthest),
    maxStress: stress[peak],
    maxStressAt: pointAt(surface.positions, peak),
    peakAtSupport: marks[peak] === AT_SUPPORT,
    peakAtPointLoad: marks[peak] === AT_POINT_LOAD || undefined,
    maxStressAwayFromSupports: stress[soundPeak],
    maxStressAwayFromSupportsAt: pointAt(surface.positions, soundPeak),
  };
}

/** Where a rigid restraint or a load on a point or a line exaggerates the stress. */
interface Singularities {
  readonly supports: Patch[];
  pointLoads(loadCase: number): Patch[];
  /** In mm. */
  readonly reach: number;
}

/**
 * @param soundStress Raised, at each vertex, to the highest stress there that can be trusted.
 * @param refine May improve the stresses, once it is known where they count.
 */
export function assessFields(
  surface: TriangleMesh,
  fields: readonly SurfaceFields[],
  compliances: readonly number[],
  { supports, pointLoads, reach }: Singularities,
  { yieldStrength = NaN }: Material,
  soundStress?: Float32Array,
  refine?: (marks: Uint8Array[]) => void,
): Pick<Verification, 'loadCases' | 'safetyFactor' | 'supportReach'> {
  const atSupports = new Uint8Array(surface.positions.length / 3);
  markNear(surface, supports, reach, AT_SUPPORT, atSupports);
  const marksOf = fields.map((_, c) =>
    markNear(surface, pointLoads(c), reach, AT_POINT_LOAD, atSupports.slice()),
  );
  refine?.(marksOf);
  const loadCases = fields.map((own, c) => {
    const marks = marksOf[c];
    soundStress?.forEach(
      (most, v) => (soundStress[v] = Math.max(most, marks[v] ? 0 : own.stress[v])),
    );
    const figures = figuresOf(surface, own, compliances[c], marks);
    const ratio = yieldStrength / (figures.maxStressAwayFromSupports ?? NaN);
    return { ...figures, safetyFactor: Number.isFinite(ratio) ? ratio : undefined };
  });
  const factors = loadCases.flatMap(({ safetyFactor }) => safetyFactor ?? []);
  const safetyFactor = factors.length > 0 ? Math.min(...factors) : undefined;
  return { loadCases, safetyFactor, supportReach: reach };
}

function analyse(
  setUp: FinishedSetUp,
  solid: Solid,
  cellSizeMm: number,
  context: Context,
): VerifiedSolid {
  const { study, part, material } = setUp;
  const { engine } = context;
  const checkpoint = (): void => context.checkpoint();
  const cellSize =
    study.surface?.verificationCellSize ?? fineCellSize(solid, cellSizeMm, study, context);
  context.progress(STAGE, 0);
  const problem = discretizeSolid(setUp, solid.mesh, cellSize, {
    checkpoint,
    progress: (_, fraction) => context.progress(STAGE, 0.2 * fraction),
    warn: (message) => context.warn(`In the verification: ${message}`),
  });
  const given = createPartModel(study, part, problem, context);
  const ones = engine.f64(given.elementCount).fill(1);
  const layout = { density: ones, stiffness: ones };
  const { model, analysis, compliance, scenarios, mixtures } = analyseLoads(
    study,
    given,
    layout,
    context,
    (SINGULAR_REACH * cellSizeMm) / cellSize,
  );
  context.progress(STAGE, 0.8);

  // Peaks must not hide inside large triangles.
  const surface = refineSurface(solid.mesh, 3 * cellSize);
  const sampler = new SurfaceSampler(model, surface);
  const { displacements } = analysis;
  const form = strengthForm(manufacturingOf(study).layers);
  const stresses = sampler.stresses(displacements, checkpoint, form);
  const fields = analysis.displacements.map((u, c) => ({
    name: model.loadCases[c].name,
    displacement: sampler.nodal(u, 3),
    stress: stresses[c],
  }));
  const singular: Singularities = {
    supports: [...part.supportPatches, ...(part.tiePatches ?? [])],
    pointLoads: (c) =>
      patchesOf({
        ...part,
        supportPatches: [],
        tiePatches: [],
        loadPatches: scenarios ? part.loadPatches : [part.loadPatches[c]],
      }).filter((patch) => patch.cornersPerItem < 3),
    reach: SINGULAR_REACH * cellSizeMm,
  };
  const sound = {
    positions: surface.positions,
    stress: new Float32Array(surface.positions.length / 3),
  };
  const figures = assessFields(
    surface,
    fields,
    analysis.compliances,
    singular,
    material,
    sound.stress,
    (marks) =>
      refinePeaks(
        { ...setUp, mesh: solid.mesh, problem, model, displacements, sampler, mixtures },
        { surface, stresses, marks, form },
        context,
      ),
  );
  const vertices = solid.mesh.positions.length / 3;
  const sample = (u: Float64Array): Float32Array => sampler.nodal(u, 3).slice(0, 3 * vertices);
  const { frequencies, shapes } = analyseBeyondStatics(
    { study, model, layout, statics: analysis, context, sample },
    figures.loadCases,
  );
  context.progress(STAGE, 1);
  return {
    verification: {
      cellSize,
      cells: model.elementCount,
      compliance,
      ...figures,
      scenarios,
      assembly: assemblyFigures(model, analysis.displacements),
      frequencies,
      mechanism: portMotions(model, analysis.displacements),
    },
    sound,
    shapes,
    fields: fields.map(({ name, displacement, stress }) => ({
      name,
      displacement: displacement.slice(0, 3 * vertices),
      stress: stress.slice(0, vertices),
    })),
  };
}

/** Warns if the part yields, or if the analysis fails. */
export function checkedVerification(
  context: Context,
  analysis: () => VerifiedSolid,
): VerifiedSolid | undefined {
  try {
    const verified = context.engine.scoped(analysis);
    for (const { name, safetyFactor = Infinity } of verified.verification.loadCases) {
      if (safetyFactor >= 1) continue;
      context.warn(
        `The finished part yields under "${name}": its safety factor is ${figure(safetyFactor, 2)}. ` +
          'Raise the volume fraction, or set a stress limit.',
      );
    }
    return verified;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof SolveError)) throw error;
    context.warn(`The finished part could not be verified. ${error.message}`);
    return undefined;
  }
}

/** @param cellSizeMm That of the optimization. */
export function verifySolid(
  setUp: FinishedSetUp,
  solid: Solid,
  cellSizeMm: number,
  context: Context,
): VerifiedSolid | undefined {
  return checkedVerification(context, () => analyse(setUp, solid, cellSizeMm, context));
}
