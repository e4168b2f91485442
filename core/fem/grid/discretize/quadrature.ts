/** Integration over a patch, cell by cell. Everything here is in grid coordinates. */
import { Bvh } from '../../../geometry/bvh';
import { meanOf } from '../../../geometry/fit';
import type { Grid, Patch, Vec3 } from '../../../geometry/types';
import { addScaled, cross, norm, normalize, pointAt, subtract } from '../../../geometry/vec3';
import { CellCutter, toGridCoordinates } from '../../../geometry/voxelize';

/** The part of one item of a patch that lies in one cell. */
export interface Piece {
  /** A point, a segment or a convex polygon. */
  readonly corners: readonly Vec3[];
  readonly centre: Vec3;
  /** Outward; zero for points and segments. */
  readonly normal: Vec3;
}

/** The six-point rule of degree 4 on a triangle: two coordinates and a weight each. */
const TRIANGLE_RULE = [
  [0.445948490915965, 0.223381589678011],
  [0.091576213509771, 1 / 3 - 0.223381589678011],
].flatMap(([a, weight]) => [
  { s: a, t: a, weight },
  { s: a, t: 1 - 2 * a, weight },
  { s: 1 - 2 * a, t: a, weight },
]);

/** Gauss's three-point rule on [0, 1]. */
const SEGMENT_RULE = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];

/** The patch's items in grid coordinates, without repeated corners. */
export function* itemsOf(patch: Patch, grid: Grid): Generator<Vec3[]> {
  const points = toGridCoordinates(patch.corners, grid);
  for (let first = 0; first < points.length / 3; first += patch.cornersPerItem) {
    const item = [pointAt(points, first)];
    for (let c = first + 1; c < first + patch.cornersPerItem; c++) {
      const [point, before] = [pointAt(patch.corners, c), pointAt(patch.corners, c - 1)];
      if (point.some((value, a) => value !== before[a])) item.push(pointAt(points, c));
    }
    yield item;
  }
}

/** For distances to a patch's corners, in whichever coordinates they are given. */
export function patchTree(positions: Float64Array, cornersPerItem: number): Bvh {
  const triangles = new Uint32Array(positions.length / cornersPerItem).map(
    (_, h) => cornersPerItem * Math.floor(h / 3) + Math.min(h % 3, cornersPerItem - 1),
  );
  return new Bvh({ positions, triangles });
}

/** Where a segment crosses the grid planes of one axis, as shares of its length. */
export function planeCrossings(from: Vec3, to: Vec3, axis: number): number[] {
  const [a, b] = [from[axis], to[axis]];
  const crossings: number[] = [];
  for (let plane = Math.ceil(Math.min(a, b)); a !== b && plane <= Math.max(a, b); plane++) {
    crossings.push((plane - a) / (b - a));
  }
  return crossings;
}

export function forEachPiece(patch: Patch, grid: Grid, visit: (piece: Piece) => void): void {
  let normal: Vec3 = [0, 0, 0];
  const emit = (corners: Vec3[]): void => visit({ corners, centre: meanOf(corners), normal });
  const cutter = new CellCutter(grid, (_i, _j, _k, polygon, count) => {
    const corners: Vec3[] = [];
    for (let c = 0; c < count; c++) corners.push(pointAt(polygon, c));
    emit(corners);
  });
  const triangle = new Float64Array(9);
  for (const item of itemsOf(patch, grid)) {
    const [a, b, c] = item;
    normal = c ? normalize(cross(subtract(b, a), subtract(c, a))) : [0, 0, 0];
    if (c) {
      for (let at = 0; at < 9; at++) triangle[at] = item[Math.floor(at / 3)][at % 3];
      cutter.cut(triangle, 0, 1, 2);
    } else if (b) {
      const stops = new Set([0, 1, ...[0, 1, 2].flatMap((axis) => planeCrossings(a, b, axis))]);
      const points = [...stops]
        .toSorted((s, t) => s - t)
        .map((t) => addScaled(a, subtract(b, a), t));
      for (let i = 1; i < points.length; i++) emit([points[i - 1], points[i]]);
    } else if (patch.cornersPerItem === 1 || patch.role === 'support') emit(item);
  }
}

/**
 * Visits points whose weights sum to the piece's area, its length, or 1, whichever `dimension`
 * asks for. The rule is exact for a shape function times a linear traction.
 */
export function integrate(
  { corners }: Piece,
  dimension: number,
  visit: (point: Vec3, weight: number) => void,
): void {
  const a = corners[0];
  if (dimension === 0) visit(a, 1);
  if (dimension === 1 && corners.length === 2) {
    const along = subtract(corners[1], a);
    for (const [t, weight] of SEGMENT_RULE) visit(addScaled(a, along, t), weight * norm(along));
  }
  for (let c = 2; c < corners.length; c++) {
    const u = subtract(corners[c - 1], a);
    const v = subtract(corners[c], a);
    const area = norm(cross(u, v)) / 2;
    for (let at = 0; at < TRIANGLE_RULE.length; at++) {
      const { s, t, weight } = TRIANGLE_RULE[at];
      const x = a[0] + s * u[0] + t * v[0];
      const y = a[1] + s * u[1] + t * v[1];
      visit([x, y, a[2] + s * u[2] + t * v[2]], weight * area);
    }
  }
}
