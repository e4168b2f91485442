/** A study served by the assembled model: an imported mesh, or the section of its bodies. */
import type { Context } from '../context';
import { layeredStrength } from '../fem/layers';
import type { MeshModelOptions } from '../fem/mesh/model';
import { enforce } from '../study/findings';
import type { Study } from '../study/schema';
import { createTiedMeshModel } from './assembly/mesh';
import { evenSurface } from './even-surface';
import { finishMemberDesign } from './members/finish';
import { meshSite } from './members/mesh-site';
import { finishMeshDesign } from './mesh/finish';
import { typicalMaterial } from './mesh/materials';
import { meshFindings, setUpMesh, type MeshSetup } from './mesh/setup';
import { sectionOf } from './mesh/section';
import { analyseOnMesh, sharesInside, surfaceSampler, turnedAboutY } from './mesh/verify';
import type { Problem } from './problem';
import { shownLevel } from './shown-level';
import { checkedVerification, SINGULAR_REACH } from './verify';

/** A 2D study is verified with cells of half the size, up to this many. */
const MOST_VERIFIED_CELLS = 400_000;

const modelOptions = (
  study: Study,
  { roles, hierarchy }: MeshSetup,
  monitor: Context,
): MeshModelOptions => ({
  ...study.solver,
  strengthForm: layeredStrength(study),
  roles,
  hierarchy,
  monitor,
});

export async function createMeshProblem(study: Study, context: Context): Promise<Problem> {
  const setup = await setUpMesh(study, context);
  enforce(meshFindings(study, setup), context);
  context.progress('Assembling', 0);
  const { shape, cellSizeMm } = setup;
  const model = createTiedMeshModel(setup, modelOptions(study, setup, context), context);
  const material = typicalMaterial(
    model.structure.laws.map((law) => law.material),
    shape.measures.volumes,
  );
  return {
    study,
    material,
    envelopeVolumeMm3: shape.volumeMm3,
    formulation: shape.mesh.formulation === 'solid' ? undefined : shape.mesh.formulation,
    model,
    cells(density) {
      const level = shownLevel(model, density);
      return shape.cells((e) => density[e] >= level);
    },
    givenSurface() {
      const { sources, ...mesh } = shape.surface();
      const sample = (nodal: Float64Array, size: number): Float32Array => {
        const values = new Float32Array(size * sources.length).map(
          (_, i) => nodal[size * sources[Math.floor(i / size)] + (i % size)],
        );
        return shape.sweep?.kind === 'revolve' && size === 3 ? turnedAboutY(values, mesh) : values;
      };
      return { mesh, sample };
    },
    givenSection() {
      if (!shape.sweep) return undefined;
      const mesh = sectionOf(shape, shape.surface());
      const inUse = new Uint8Array(model.nodeCount);
      for (const node of shape.elements.nodes) inUse[node] = 1;
      return { mesh, sample: surfaceSampler(shape, inUse, mesh) };
    },
    within(solid) {
      const shares = sharesInside(shape, solid);
      const counts = new Uint8Array(model.nodeCount);
      shares.forEach(
        (share, e) =>
          share >= 0.5 && shape.elements.nodesOf(e).forEach((node) => (counts[node] = 1)),
      );
      return { shares, sample: surfaceSampler(shape, counts, solid) };
    },
    async finish(design) {
      if (design.components)
        return finishMemberDesign(study, design, await meshSite(study, setup, context), context);
      const solid = finishMeshDesign(setup, design, context);
      // A swept solid is exact as it is, and a ring has far more cells around than across.
      const asked = study.surface?.remesh || study.surface?.edgeLength !== undefined;
      return shape.sweep && !asked
        ? solid
        : evenSurface(solid, study, model.elementSizeMm, context);
    },
    async verify({ mesh }, given = study.surface?.verificationCellSize) {
      const finer = Math.min(
        2,
        Math.max(1, Math.sqrt(MOST_VERIFIED_CELLS / model.elementCount) / (study.mesh?.order ?? 1)),
      );
      const cellSize = cellSizeMm && (given ?? cellSizeMm / finer);
      const quiet = { ...context, warn() {} };
      const fine = cellSize
        ? await setUpMesh({ ...study, mesh: { ...study.mesh, cellSize } }, quiet)
        : setup;
      const reach = SINGULAR_REACH * model.elementSizeMm;
      return checkedVerification(context, () =>
        analyseOnMesh(
          study,
          fine,
          modelOptions(study, fine, quiet),
          material,
          mesh,
          reach,
          context,
        ),
      );
    },
  };
}
