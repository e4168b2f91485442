/** A study served by the voxel grid. */
import type { Context } from '../context';
import { gridCellView } from '../fem/grid/cell-view';
import { areaOf } from '../geometry/measure';
import { cellCount } from '../geometry/types';
import { volumeFractions } from '../geometry/voxelize';
import type { Study } from '../study/schema';
import { refineSurface } from '../surface/refine';
import { createPartModel } from './assembly/grid';
import { gridFinisher } from './grid-finisher';
import { setUpGrid } from './grid-setup';
import type { Problem } from './problem';
import { shownLevel } from './shown-level';
import { SurfaceSampler } from './surface-sampler';

/** About as many triangles as the part as given is divided into, at most, to carry its fields. */
const DRAWN_TRIANGLES = 3e5;

export async function createGridProblem(study: Study, context: Context): Promise<Problem> {
  const setup = await setUpGrid(study, context);
  const { part, problem } = setup;
  const model = createPartModel(study, part, problem, context);
  const { grid, fill } = problem;
  const detached = gridFinisher(study, setup, model.layout.numbering(), context);
  return {
    ...detached,
    detached,
    model,
    part,
    cells(density) {
      const solid = new Uint8Array(cellCount(grid));
      const level = shownLevel(model, density);
      // A cell that is mostly outside the envelope would draw the part too large.
      model.elementCells.forEach(
        (cell, e) => (solid[cell] = density[e] >= level && fill[cell] >= 0.25 ? 1 : 0),
      );
      return gridCellView(grid, (cell) => solid[cell] === 1);
    },
    givenSurface() {
      const coarsest = Math.sqrt((8 * areaOf(part.envelope)) / DRAWN_TRIANGLES);
      const mesh = refineSurface(part.envelope, Math.max(2 * grid.cellSizeMm, coarsest));
      const sampler = new SurfaceSampler(model, mesh);
      return { mesh, sample: (nodal, size) => sampler.nodal(nodal, size) };
    },
    within(solid) {
      const inside = volumeFractions(solid, grid, context);
      const sampler = new SurfaceSampler(model, solid);
      return {
        shares: Float64Array.from(model.elementCells, (cell) =>
          Math.min(1, inside[cell] / fill[cell]),
        ),
        sample: (nodal, size) => sampler.nodal(nodal, size),
      };
    },
  };
}
