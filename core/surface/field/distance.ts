/** Exact distances from the nodes of a grid to nearby triangles, segments and points, in cells. */
import { silentMonitor, type Monitor } from '../../context';
import { closestOnTriangle } from '../../geometry/closest';
import { nodeIndex, type Grid, type TriangleMesh } from '../../geometry/types';
import { contourGrid } from '../contour';

/** How far from the surface a signed distance is exact; beyond, it stays at this value. */
export const BAND = 2;

/**
 * Lowers each node's value to its distance from the mesh less `offset`, wherever that is below
 * BAND. Triangles may have repeated vertices.
 */
export function lowerToDistance(
  grid: Grid,
  mesh: TriangleMesh,
  offset: number,
  out: Float32Array,
  monitor: Monitor = silentMonitor,
): void {
  const { triangles } = mesh;
  const p = mesh.positions.map((x, at) => (x - grid.originMm[at % 3]) / grid.cellSizeMm);
  const last = [grid.nx, grid.ny, grid.nz];
  const [low, high, from, to] = [0, 1, 2, 3].map(() => new Float64Array(3));
  const closest = new Float64Array(5);
  const reach = BAND + offset;
  for (let t = 0; t < triangles.length; t += 3) {
    if (t % 24576 === 0) monitor.checkpoint();
    const a = triangles[t];
    const b = triangles[t + 1];
    const c = triangles[t + 2];
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(p[3 * a + axis], p[3 * b + axis], p[3 * c + axis]);
      high[axis] = Math.max(p[3 * a + axis], p[3 * b + axis], p[3 * c + axis]);
      from[axis] = Math.max(0, Math.ceil(low[axis] - reach));
      to[axis] = Math.min(last[axis], Math.floor(high[axis] + reach));
    }
    const lowX = low[0];
    const highX = high[0];
    const firstX = from[0] | 0;
    const lastX = to[0] | 0;
    for (let k = from[2] | 0; k <= to[2]; k++) {
      const gapZ = Math.max(low[2] - k, 0, k - high[2]) ** 2;
      for (let j = from[1] | 0; j <= to[1]; j++) {
        const gapYZ = gapZ + Math.max(low[1] - j, 0, j - high[1]) ** 2;
        const row = nodeIndex(grid, 0, j, k);
        for (let i = firstX; i <= lastX; i++) {
          const best = out[row + i] + offset;
          const gapX = i < lowX ? lowX - i : i > highX ? i - highX : 0;
          if (best <= 0 || gapYZ + gapX * gapX >= best * best) continue;
          const square = closestOnTriangle(p, a, b, c, i, j, k, closest);
          if (square < best * best) out[row + i] = Math.sqrt(square) - offset;
        }
      }
    }
  }
}

/** Replaces a field by the distance to its contour, positive in material. NaN stays NaN. */
export function toSignedDistance(
  grid: Grid,
  values: Float32Array,
  level: number,
  monitor: Monitor,
): void {
  const distance = new Float32Array(values.length).fill(BAND);
  lowerToDistance(grid, contourGrid(grid, values, level, 1e-4), 0, distance, monitor);
  for (let node = 0; node < values.length; node++) {
    if (Number.isNaN(values[node])) continue;
    values[node] = values[node] >= level ? distance[node] : -distance[node];
  }
}
