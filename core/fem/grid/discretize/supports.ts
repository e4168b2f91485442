/**
 * Which nodes a support holds: of each grid edge that the patch crosses, the nearer end. These
 * scatter evenly on both sides of the true surface, so on average the restraint is where the part
 * has it, and a patch on a grid plane holds exactly the nodes in it.
 *
 * A cut cell spreads its material over its whole volume, so the patch is also carried out to the
 * nodes of cut cells that lie beyond the part. Left free, they would let the outermost fibres of a
 * clamped section move.
 */
import { bvhOf } from '../../../geometry/bvh';
import {
  isNode,
  nodeIndex,
  type Patch,
  type TriangleMesh,
  type Vec3,
} from '../../../geometry/types';
import { addScaled, cross, distance, norm, subtract } from '../../../geometry/vec3';
import { gridTolerance } from '../../../geometry/voxelize';
import { nodeCoordinates, type Cells } from './cells';
import { forEachPiece, itemsOf, patchTree, planeCrossings } from './quadrature';

/** In cells. A piece of the patch with no held node this near fell between the grid lines. */
const LARGEST_GAP = 1.5;
/** The nodes within that gap along one axis, counted from the one below a point. */
const NEAREST_FIRST = [0, 1, -1, 2];

/** Visits the grid lines along `axis` that pierce the triangle, its border included. */
function forEachPiercing(
  corners: readonly Vec3[],
  axis: number,
  tolerance: number,
  visit: (point: number[], facing: number) => void,
): void {
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  const [a, b, c] = corners;
  const normal = cross(subtract(b, a), subtract(c, a));
  if (Math.abs(normal[axis]) <= 0.02 * norm(normal)) return;
  const range = (d: number): number[] => [Math.min(a[d], b[d], c[d]), Math.max(a[d], b[d], c[d])];
  const [lowV, highV] = range(v);
  const [lowest, highest] = range(axis);
  for (let row = Math.ceil(lowV); row <= highV; row++) {
    let [low, high] = [Infinity, -Infinity];
    corners.forEach((p, i) => {
      const q = corners[(i + 1) % 3];
      if ((p[v] - row) * (q[v] - row) > 0 || p[v] === q[v]) return;
      const crossing = p[u] + ((row - p[v]) / (q[v] - p[v])) * (q[u] - p[u]);
      [low, high] = [Math.min(low, crossing), Math.max(high, crossing)];
    });
    for (let column = Math.ceil(low - tolerance); column <= high + tolerance; column++) {
      const rise = (normal[u] * (column - a[u]) + normal[v] * (row - a[v])) / normal[axis];
      const point = [0, 0, 0];
      point[u] = column;
      point[v] = row;
      point[axis] = Math.min(highest, Math.max(lowest, a[axis] - rise));
      visit(point, Math.sign(normal[axis]));
    }
  }
}

function hasNodeNear(nodes: ReadonlySet<number>, cells: Cells, point: Vec3): boolean {
  const { grid } = cells;
  for (const dk of NEAREST_FIRST) {
    for (const dj of NEAREST_FIRST) {
      for (const di of NEAREST_FIRST) {
        const i = Math.floor(point[0]) + di;
        const j = Math.floor(point[1]) + dj;
        const k = Math.floor(point[2]) + dk;
        if (!isNode(grid, i, j, k)) continue;
        const held = nodes.has(nodeIndex(grid, i, j, k));
        if (held && distance(point, [i, j, k]) <= LARGEST_GAP) return true;
      }
    }
  }
  return false;
}

/** The nodes of cut cells that lie outside the part, and whose nearest point on it is at the patch. */
function overhangingNodes(
  patch: Patch,
  cells: Cells,
  envelope: TriangleMesh,
  held: ReadonlySet<number>,
): number[] {
  const { grid, fill } = cells;
  const seen = new Set(held);
  const found: number[] = [];
  const onPatch = patchTree(patch.corners, 3);
  for (const node of held) {
    const [i, j, k] = nodeCoordinates(grid, node);
    for (let n = 0; n < 27; n++) {
      const at: Vec3 = [
        i + (n % 3) - 1,
        j + (Math.floor(n / 3) % 3) - 1,
        k + Math.floor(n / 9) - 1,
      ];
      if (!isNode(grid, at[0], at[1], at[2])) continue;
      const next = nodeIndex(grid, at[0], at[1], at[2]);
      if (seen.has(next)) continue;
      seen.add(next);
      const around = cells.aroundNode(at);
      if (around.length === 0 || around.some((cell) => fill[cell] === 1)) continue;
      const point = addScaled(grid.originMm, at, grid.cellSizeMm);
      const foot = bvhOf(envelope).nearest(point);
      if (!foot || foot.distance <= gridTolerance(grid) * grid.cellSizeMm) continue;
      if (!onPatch.nearest(foot.point, 0.499 * grid.cellSizeMm)) continue;
      if (!bvhOf(envelope).contains(point)) found.push(next);
    }
  }
  return found;
}

/** Node numbers in rising order; none if there is no material near the patch. */
export function heldNodes(patch: Patch, cells: Cells, envelope: TriangleMesh): Int32Array {
  const { grid } = cells;
  const tolerance = gridTolerance(grid);
  const nodes = new Set<number>();
  const holdNearest = (into: Set<number>, point: Vec3): void => {
    const node = cells.nearestNode(point);
    if (node !== undefined) into.add(node);
  };
  for (const item of itemsOf(patch, grid)) {
    if (item.length === 1) holdNearest(nodes, item[0]);
    if (item.length === 2) {
      const along = subtract(item[1], item[0]);
      const steps = along.map(Math.abs);
      for (const t of planeCrossings(item[0], item[1], steps.indexOf(Math.max(...steps)))) {
        holdNearest(nodes, addScaled(item[0], along, t));
      }
    }
    for (let axis = 0; axis < 3 && item.length === 3; axis++) {
      forEachPiercing(item, axis, tolerance, (point, facing) => {
        // A tie goes outward, so that mirrored faces hold mirrored nodes.
        const nearer = Math.round(point[axis] + facing * tolerance);
        for (const end of [nearer, nearer + Math.sign(point[axis] - nearer)]) {
          const [i, j, k] = point.with(axis, end);
          if (cells.aroundNode([i, j, k]).length === 0) continue;
          nodes.add(nodeIndex(grid, i, j, k));
          break;
        }
      });
    }
  }
  const strays = new Set<number>();
  forEachPiece(patch, grid, ({ centre }) => {
    if (!hasNodeNear(nodes, cells, centre)) holdNearest(strays, centre);
  });
  const beyond = patch.cornersPerItem === 3 ? overhangingNodes(patch, cells, envelope, nodes) : [];
  return Int32Array.from(new Set([...nodes, ...strays, ...beyond])).toSorted();
}
