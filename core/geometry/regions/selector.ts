/** Cuts polygons exactly at the border of a shape. */
import type { Shape } from '../../study/shapes';
import { bvhOf, type Bvh } from '../bvh';
import { meanOf } from '../fit';
import { boundsOf, boundsOverlap, diagonalOf, grown } from '../measure';
import { boxMesh } from '../primitives';
import { checkShape, shapeMesh, type FileLoader } from '../shapes';
import {
  affineOf,
  compose,
  IDENTITY,
  invert,
  mapNormal,
  mapPoint,
  transformMesh,
  type Affine,
} from '../transform';
import type { Bounds, Vec3 } from '../types';
import { addScaled, cross, dot, norm, normalize, perpendiculars, scale, subtract } from '../vec3';
import {
  planeThrough,
  polygonAreaVector,
  polygonBounds,
  reachesBeyond,
  splitPolygon,
  type Plane,
  type Polygon,
} from './polygon';

export interface Selector {
  /** Nothing beyond these boxes is inside. */
  readonly reach: readonly Bounds[];
  /** Sorts polygons, or pieces of them, into those inside the shape or on it, and the rest. */
  sort(polygons: readonly Polygon[]): { inside: Polygon[]; outside: Polygon[] };
}

export interface SelectorOptions {
  readonly load: FileLoader;
  /** Opens any message: `Support "bolt 1"`. */
  readonly label: string;
  /** In mm: what rounding may have moved a point by. */
  readonly tolerance: number;
}

/** A circle is replaced by this many tangents, which add 0.005% to its area and leave none out. */
const TANGENTS = 256;
/** Two tessellations of one surface differ by about this share of its size. */
const CHORD_ERROR = 5e-4;

function tangents(centre: Vec3, axis: Vec3, radius: number): Plane[] {
  const [u, v] = perpendiculars(axis);
  return Array.from({ length: TANGENTS }, (_, i) => {
    // Stepping by nearly the golden angle trims a polygon from all sides early.
    const angle = (2 * Math.PI * ((i * 97) % TANGENTS)) / TANGENTS;
    const normal = addScaled(scale(u, Math.cos(angle)), v, Math.sin(angle));
    return { normal, offset: dot(centre, normal) + radius };
  });
}

const mapPlane = (map: Affine, { normal, offset }: Plane): Plane =>
  planeThrough(mapPoint(map, scale(normal, offset)), mapNormal(map, normal));

function convex(
  bounds: Bounds,
  planesFor: (polygon: Polygon) => readonly Plane[] | undefined,
  tolerance: number,
): Selector {
  const sort: Selector['sort'] = (polygons) => {
    const inside: Polygon[] = [];
    const outside: Polygon[] = [];
    for (const polygon of polygons) {
      const planes = boundsOverlap(polygonBounds(polygon), bounds, tolerance) && planesFor(polygon);
      let rest: Polygon = planes ? polygon : [];
      const offcuts: Polygon[] = [];
      for (let p = 0; planes && p < planes.length; p++) {
        if (!reachesBeyond(rest, planes[p], tolerance)) continue;
        const halves = splitPolygon(rest, planes[p], tolerance);
        if (halves.outside.length > 0) offcuts.push(halves.outside);
        rest = halves.inside;
        if (rest.length === 0) break;
      }
      if (rest.length > 0) inside.push(rest);
      outside.push(...(rest.length > 0 ? offcuts : [polygon]));
    }
    return { inside, outside };
  };
  return { reach: [grown(bounds, tolerance)], sort };
}

/** Cuts a polygon wherever the mesh passes through it or rises from it. */
export function cutAlongMesh(polygon: Polygon, bvh: Bvh, tolerance: number): Polygon[] {
  const own = planeThrough(polygon[0], normalize(polygonAreaVector(polygon)));
  const cutters = bvh.near(polygonBounds(polygon), tolerance).flatMap((t) => {
    const corners = bvh.corners(t);
    const opposite = { normal: scale(own.normal, -1), offset: -own.offset };
    const below = splitPolygon(corners, own, tolerance).inside;
    const trace = splitPolygon(below, opposite, tolerance).inside;
    if (trace.length < 2 || trace === corners) return [];
    const plane = planeThrough(corners[0], normalize(polygonAreaVector(corners)));
    return [{ plane, bounds: polygonBounds(trace) }];
  });
  const pieces: Polygon[] = [];
  for (const stack = [{ piece: polygon, cutters }]; stack.length > 0;) {
    const { piece, cutters: candidates } = stack.pop() as (typeof stack)[number];
    const bounds = polygonBounds(piece);
    const crossing = candidates.filter(({ plane, bounds: reach }) => {
      if (!boundsOverlap(bounds, reach, tolerance)) return false;
      const heights = piece.map((point) => dot(point, plane.normal) - plane.offset);
      return Math.min(...heights) < -tolerance && Math.max(...heights) > tolerance;
    });
    if (crossing.length === 0) {
      pieces.push(piece);
      continue;
    }
    const [{ plane }] = crossing.splice(crossing.length >> 1, 1);
    const { inside, outside } = splitPolygon(piece, plane, tolerance);
    stack.push({ piece: inside, cutters: crossing }, { piece: outside, cutters: crossing });
  }
  return pieces;
}

/** The mesh may follow the part's own surface, so what faces its way and is very near counts too. */
function insideMesh(bvh: Bvh, tolerance: number): Selector {
  const bounds = boundsOf(bvh.mesh.positions);
  const reach = tolerance + CHORD_ERROR * diagonalOf(bounds);
  const holds = (piece: Polygon): boolean => {
    const centre = meanOf(piece);
    if (bvh.contains(centre)) return true;
    const nearest = bvh.nearest(centre, reach);
    if (!nearest) return false;
    const normal = normalize(polygonAreaVector(piece));
    const gap = subtract(nearest.point, centre);
    return nearest.distance <= tolerance || Math.abs(dot(gap, normal)) > 0.9 * nearest.distance;
  };
  const sort: Selector['sort'] = (polygons) => {
    const inside: Polygon[] = [];
    const outside: Polygon[] = [];
    for (const polygon of polygons) {
      if (!boundsOverlap(polygonBounds(polygon), bounds, reach)) outside.push(polygon);
      else {
        for (const piece of cutAlongMesh(polygon, bvh, tolerance)) {
          (holds(piece) ? inside : outside).push(piece);
        }
      }
    }
    return { inside, outside };
  };
  return { reach: [grown(bounds, reach)], sort };
}

function combined(type: 'union' | 'subtract' | 'intersect', parts: Selector[]): Selector {
  const sort: Selector['sort'] = (polygons) => {
    let { inside, outside } = parts[0].sort(polygons);
    for (const part of parts.slice(1)) {
      const sorted = part.sort(type === 'union' ? outside : inside);
      if (type === 'union') [inside, outside] = [inside.concat(sorted.inside), sorted.outside];
      else if (type === 'subtract') {
        [inside, outside] = [sorted.outside, outside.concat(sorted.inside)];
      } else [inside, outside] = [sorted.inside, outside.concat(sorted.outside)];
    }
    return { inside, outside };
  };
  return { reach: type === 'union' ? parts.flatMap(({ reach }) => reach) : parts[0].reach, sort };
}

export async function selectorOf(
  shape: Shape,
  options: SelectorOptions,
  outer: Affine = IDENTITY,
): Promise<Selector> {
  const { tolerance, label, load } = options;
  checkShape(shape, label, true);
  const map = compose(outer, affineOf(shape.transform));
  const around = (points: Vec3[], margin: number): Bounds => {
    const { min, max } = grown(polygonBounds(points), margin);
    return boundsOf(transformMesh(boxMesh(min, max), map).positions);
  };
  switch (shape.type) {
    case 'box': {
      const planes = IDENTITY.slice(0, 3)
        .flatMap((axis) => [
          planeThrough(shape.max, axis),
          planeThrough(shape.min, scale(axis, -1)),
        ])
        .map((plane) => mapPlane(map, plane));
      return convex(around([shape.min, shape.max], 0), () => planes, tolerance);
    }
    case 'cylinder': {
      const { from, to, diameter } = shape;
      const axis = normalize(subtract(to, from));
      const ends = [planeThrough(to, axis), planeThrough(from, scale(axis, -1))];
      const planes = [...ends, ...tangents(from, axis, diameter / 2)].map((p) => mapPlane(map, p));
      const [toLocal, lids] = [invert(map), planes.slice(0, 2)];
      const isWithin = (point: Vec3): boolean =>
        norm(cross(subtract(mapPoint(toLocal, point), from), axis)) <= diameter / 2;
      const planesFor = (polygon: Polygon): Plane[] => (polygon.every(isWithin) ? lids : planes);
      return convex(around([from, to], diameter / 2), planesFor, tolerance);
    }
    case 'sphere': {
      const toLocal = invert(map);
      const radius = shape.diameter / 2;
      // A sphere meets a polygon's plane in a disc.
      const discFor = (polygon: Polygon): Plane[] | undefined => {
        const local = polygon.map((point) => subtract(mapPoint(toLocal, point), shape.center));
        if (local.every((point) => norm(point) <= radius + tolerance)) return [];
        const normal = normalize(polygonAreaVector(local));
        const squared = radius ** 2 - dot(local[0], normal) ** 2;
        if (squared < 0 || norm(normal) === 0) return undefined;
        return tangents(shape.center, normal, Math.sqrt(squared)).map((p) => mapPlane(map, p));
      };
      return convex(around([shape.center], radius), discFor, tolerance);
    }
    case 'extrusion':
    case 'patch':
    case 'file':
      return insideMesh(
        bvhOf(transformMesh(await shapeMesh(shape, load, label), outer)),
        tolerance,
      );
    default: {
      const parts: Selector[] = [];
      for (const part of shape.shapes) parts.push(await selectorOf(part, options, map));
      return combined(shape.type, parts);
    }
  }
}

/** Whether a point is inside the shape or on it. */
export const pointTest =
  (selector: Selector) =>
  (point: Vec3): boolean =>
    selector.reach.some(({ min, max }) =>
      point.every((x, axis) => x >= min[axis] && x <= max[axis]),
    ) && selector.sort([[point]]).inside.length > 0;
