/** Makes and verifies the part of a design on the voxel grid, without the model that it was found on. */
import type { Context } from '../context';
import type { NodeNumbering } from '../fem/grid/layout';
import type { GridProblem } from '../fem/grid/types';
import { nodeCount } from '../geometry/types';
import { involvesStress, objectiveOf } from '../study/goal';
import { manufacturingOf, shapeRulesOf } from '../study/manufacturing';
import type { Study } from '../study/schema';
import { finishSolid } from '../surface/finish';
import { SurfaceRules } from '../surface/rules';
import type { GridField } from '../surface/types';
import { evenSurface } from './even-surface';
import type { GridSetup } from './grid-setup';
import { finishMemberDesign } from './members/finish';
import type { Finisher } from './problem';
import type { StoredDesign } from './types';
import { verifySolid } from './verify';

function fieldOf(
  { grid, fill, keep }: GridProblem,
  nodeOf: NodeNumbering,
  design: StoredDesign,
): GridField {
  const { nodal, level } = design;
  const values = new Float32Array(nodeCount(grid)).fill(NaN);
  const density = new Float32Array(fill.length);
  const [row, layer] = [grid.nx + 1, (grid.nx + 1) * (grid.ny + 1)];
  for (let k = 0, cell = 0, element = 0; k < grid.nz; k++) {
    for (let j = 0; j < grid.ny; j++) {
      for (let i = 0; i < grid.nx; i++, cell++) {
        if (!(fill[cell] > 0)) continue;
        density[cell] = design.density[element++];
        for (let c = 0; c < 8; c++) {
          const x = i + (c & 1);
          const y = j + ((c >> 1) & 1);
          const z = k + (c >> 2);
          const node = x + row * y + layer * z;
          if (Number.isNaN(values[node])) values[node] = nodal[nodeOf(x, y, z)];
        }
      }
    }
  }
  return { grid, values, level, cells: { density, keep } };
}

export function gridFinisher(
  study: Study,
  { part, material, problem }: GridSetup,
  nodeOf: NodeNumbering,
  context: Context,
): Finisher {
  const { cellSizeMm } = problem.grid;
  return {
    study,
    material,
    envelopeVolumeMm3: part.volumeMm3,
    model: { kind: 'grid', dimension: 3, elementSizeMm: cellSizeMm },
    async finish(design, onTop) {
      if (design.components)
        return finishMemberDesign(study, design, { part, cellSizeMm }, context);
      const target = design.volumeFraction * part.volumeMm3;
      const stressed = involvesStress(study) || objectiveOf(study.goal).name === 'volume';
      const rules =
        stressed || shapeRulesOf(study).length > 0
          ? new SurfaceRules(manufacturingOf(study), part, cellSizeMm, stressed)
          : undefined;
      return finishSolid(fieldOf(problem, nodeOf, design), rules?.part ?? part, target, context, {
        rough: study.preview,
        rules,
        growth: design.growth,
        onTop,
        trimMm: onTop ? design.trimMm : 0,
        async polish(solid) {
          const even = evenSurface(solid, study, cellSizeMm, context);
          return rules ? rules.polish(even, context) : even;
        },
      });
    },
    async verify(solid, verificationCellSize = study.surface?.verificationCellSize) {
      const sized = { ...study, surface: { ...study.surface, verificationCellSize } };
      return verifySolid({ study: sized, part, material }, solid, cellSizeMm, context);
    },
  };
}
