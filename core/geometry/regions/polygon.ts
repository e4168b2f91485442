/** Convex polygons in space. One may shrink to a segment or a point and is still carried along. */
import { boundsOf } from '../measure';
import type { Bounds, Vec3 } from '../types';
import { add, addScaled, cross, dot, scale, subtract } from '../vec3';

export type Polygon = readonly Vec3[];

/** The inside is where normal . x <= offset; the normal is a unit vector. */
export interface Plane {
  readonly normal: Vec3;
  readonly offset: number;
}

export const planeThrough = (point: Vec3, normal: Vec3): Plane => ({
  normal,
  offset: dot(point, normal),
});

export function polygonBounds(polygon: Polygon): Bounds {
  const coordinates: number[] = [];
  for (const [x, y, z] of polygon) coordinates.push(x, y, z);
  return boundsOf(coordinates);
}

/** The polygon's normal times its area. */
export function polygonAreaVector(polygon: Polygon): Vec3 {
  let sum: Vec3 = [0, 0, 0];
  for (let i = 2; i < polygon.length; i++) {
    sum = add(sum, cross(subtract(polygon[i - 1], polygon[0]), subtract(polygon[i], polygon[0])));
  }
  return scale(sum, 0.5);
}

export function reachesBeyond(
  polygon: Polygon,
  { normal, offset }: Plane,
  tolerance: number,
): boolean {
  const x = normal[0];
  const y = normal[1];
  const z = normal[2];
  for (let c = 0; c < polygon.length; c++) {
    const point = polygon[c];
    if (!(point[0] * x + point[1] * y + point[2] * z - offset <= tolerance)) return true;
  }
  return false;
}

/**
 * Corners within `tolerance` of the plane count as on it, so no sliver is cut off. The plane
 * belongs to the inside: a polygon that only touches it leaves a segment or a point there.
 */
export function splitPolygon(
  polygon: Polygon,
  plane: Plane,
  tolerance: number,
): { inside: Polygon; outside: Polygon } {
  if (!reachesBeyond(polygon, plane, tolerance)) return { inside: polygon, outside: [] };
  const { normal, offset } = plane;
  const heights = polygon.map((point) => {
    const height = dot(point, normal) - offset;
    return Math.abs(height) <= tolerance ? 0 : height;
  });
  const inside: Vec3[] = [];
  const outside: Vec3[] = [];
  for (let q = 0, p = polygon.length - 1; q < polygon.length; p = q++) {
    if (heights[p] * heights[q] < 0) {
      const t = heights[p] / (heights[p] - heights[q]);
      const crossing = addScaled(polygon[p], subtract(polygon[q], polygon[p]), t);
      inside.push(crossing);
      outside.push(crossing);
    }
    if (heights[q] <= 0) inside.push(polygon[q]);
    if (heights[q] >= 0) outside.push(polygon[q]);
  }
  return { inside, outside };
}
