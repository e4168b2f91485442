/** The cells that stay solid: under supports and loads, and in keep bodies. */
import type { Monitor } from '../../../context';
import { boundsOf } from '../../../geometry/measure';
import { paddedPatches } from '../../../geometry/patches';
import { cellIndex, type Part, type Patch } from '../../../geometry/types';
import { addScaled } from '../../../geometry/vec3';
import { toGridCoordinates, volumeFractions } from '../../../geometry/voxelize';
import type { Cells } from './cells';
import { forEachPiece, patchTree } from './quadrature';

/** Marks the cells that the patch touches, and those whose centre is within its depth. */
function keepUnder(patch: Patch, cells: Cells, keep: Uint8Array, monitor: Monitor): void {
  const { grid, fill } = cells;
  forEachPiece(patch, grid, ({ centre, normal }) => {
    const cell = cells.nearest(addScaled(centre, normal, -1e-3));
    if (cell) keep[cellIndex(grid, ...cell)] = 1;
  });
  const positions = toGridCoordinates(patch.corners, grid);
  const bvh = patchTree(positions, patch.cornersPerItem);
  const depth = patch.keepDepthMm / grid.cellSizeMm + 1e-6;
  const { min, max } = boundsOf(positions);
  const low = min.map((value) => Math.max(0, Math.floor(value - depth)));
  const high = [grid.nx, grid.ny, grid.nz].map((count, a) => Math.min(count, max[a] + depth));
  for (let k = low[2]; k < high[2]; k++) {
    monitor.checkpoint();
    for (let j = low[1]; j < high[1]; j++) {
      for (let i = low[0]; i < high[0]; i++) {
        const c = cellIndex(grid, i, j, k);
        if (fill[c] === 0 || keep[c] === 1) continue;
        const reach = depth + 6;
        const gap = bvh.nearest([i + 0.5, j + 0.5, k + 0.5], reach)?.distance ?? reach;
        if (gap <= depth) keep[c] = 1;
        // No cell nearer than its distance beyond the depth can be within it.
        else i += Math.ceil(gap - depth) - 1;
      }
    }
  }
}

export function keptCells(part: Part, cells: Cells, monitor: Monitor): Uint8Array {
  const { grid, fill } = cells;
  const keep = new Uint8Array(fill.length);
  for (const patch of paddedPatches(part)) keepUnder(patch, cells, keep, monitor);
  if (part.keepBodies.length === 0) return keep;
  const kept = new Float32Array(fill.length);
  for (const body of part.keepBodies) {
    const shares = volumeFractions(body, grid, monitor);
    for (let c = 0; c < fill.length; c++) kept[c] += shares[c];
  }
  for (let c = 0; c < fill.length; c++) if (fill[c] > 0 && kept[c] >= 0.499 * fill[c]) keep[c] = 1;
  return keep;
}
