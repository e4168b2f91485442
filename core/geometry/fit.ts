/** Recognizes planes and circular cylinders from points on them. */
import { addOuter, eigen3 } from './eigen3';
import type { FaceSurface, Vec3 } from './types';
import {
  add,
  addScaled,
  cross,
  dot,
  norm,
  normalize,
  perpendiculars,
  scale,
  subtract,
} from './vec3';

export type Cylinder = FaceSurface & { type: 'cylinder' };

export const meanOf = (points: readonly Vec3[]): Vec3 =>
  scale(points.reduce(add, [0, 0, 0]), 1 / points.length);

export const offCylinder = (cylinder: Cylinder, point: Vec3): number =>
  Math.abs(norm(cross(subtract(point, cylinder.point), cylinder.axis)) - cylinder.radius);

/** The plane with this normal, if every point is within `tolerance` of it. */
export function fitPlane(
  points: readonly Vec3[],
  normal: Vec3,
  tolerance: number,
): FaceSurface | undefined {
  const point = meanOf(points);
  const flat = points.every((p) => Math.abs(dot(subtract(p, point), normal)) <= tolerance);
  return flat && norm(normal) > 0 ? { type: 'plane', point, normal } : undefined;
}

/** Gauss-Jordan on the augmented rows of a positive definite system. */
function solve(rows: number[][]): number[] {
  for (const [i, pivot] of rows.entries()) {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[i] / pivot[i];
      for (let j = i; j < row.length; j++) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row, i) => row[rows.length] / row[i]);
}

/** One Gauss-Newton step on the axis's position and lean, and the radius. */
function refined({ point, axis, radius }: Cylinder, points: readonly Vec3[]): Cylinder {
  const [u, v] = perpendiculars(axis);
  const sums = new Float64Array(30).map((_, at) => (at % 7 === 0 ? 1e-12 : 0));
  const terms = new Float64Array(6).fill(1);
  for (let p = 0; p < points.length; p++) {
    const offset = subtract(points[p], point);
    const x = dot(offset, u);
    const y = dot(offset, v);
    const z = dot(offset, axis) / radius;
    const r = Math.hypot(x, y);
    terms[0] = x / r;
    terms[1] = y / r;
    terms[2] = (z * x) / r;
    terms[3] = (z * y) / r;
    terms[5] = r - radius;
    for (let i = 0; i < 5; i++) for (let j = 0; j < 6; j++) sums[6 * i + j] += terms[i] * terms[j];
  }
  const rows = [0, 1, 2, 3, 4].map((i) => [...sums.subarray(6 * i, 6 * i + 6)]);
  const [du, dv, leanU, leanV, dr] = solve(rows);
  return {
    type: 'cylinder',
    point: addScaled(addScaled(point, u, du), v, dv),
    axis: normalize(addScaled(addScaled(axis, u, leanU / radius), v, leanV / radius)),
    radius: radius + dr,
  };
}

/**
 * The least-squares cylinder, if it is within `tolerance` of every point. The search starts from
 * the direction most nearly perpendicular to the normals, which count by their length.
 * @param steps 0 keeps that direction, for normals that are known to be exact.
 */
export function fitCylinder(
  points: readonly Vec3[],
  normals: readonly Vec3[],
  tolerance: number,
  steps: number = 3,
): Cylinder | undefined {
  const spread = new Float64Array(9);
  for (const normal of normals) addOuter(spread, normal, 1);
  const axis = eigen3(spread)[0].vector;
  const [u, v] = perpendiculars(axis);
  const mean = meanOf(points);
  let [xx, xy, yy, xr, yr] = [0, 0, 0, 0, 0];
  for (const point of points) {
    const offset = subtract(point, mean);
    const x = dot(offset, u);
    const y = dot(offset, v);
    xx += x * x;
    xy += x * y;
    yy += y * y;
    xr += (x * (x * x + y * y)) / 2;
    yr += (y * (x * x + y * y)) / 2;
  }
  const determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-12 * (xx + yy) ** 2)) return undefined;
  const x = (xr * yy - yr * xy) / determinant;
  const y = (yr * xx - xr * xy) / determinant;
  let cylinder: Cylinder = {
    type: 'cylinder',
    point: addScaled(addScaled(mean, u, x), v, y),
    axis,
    radius: Math.sqrt(x * x + y * y + (xx + yy) / points.length),
  };
  for (let step = 0; step < steps; step++) cylinder = refined(cylinder, points);
  return points.every((point) => offCylinder(cylinder, point) <= tolerance) ? cylinder : undefined;
}
