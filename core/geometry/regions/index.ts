/** Finds the piece of a part's true surface that a study's `on` means. */
import { InputError } from '../../errors';
import { nearestName } from '../../study/nearest';
import { regionItems, type Region, type RegionItem, type Shape } from '../../study/shapes';
import { bvhOf } from '../bvh';
import { meanOf } from '../fit';
import { boundsOf, diagonalOf, roundingOf } from '../measure';
import { affineOf, mapPoint } from '../transform';
import type { Patch, TriangleMesh, Vec3 } from '../types';
import { addScaled, distance, dot, norm, pointAt, subtract } from '../vec3';
import { polygonAreaVector, polygonBounds, type Polygon } from './polygon';
import { cutAlongMesh, selectorOf, type SelectorOptions } from './selector';

/** A point or line this near the part, as a share of its size, is on it: facets cut corners. */
const NEAR_ENOUGH = 5e-4;

export interface RegionOptions extends Omit<SelectorOptions, 'tolerance'> {
  readonly role: Patch['role'];
  readonly envelope: TriangleMesh;
  /** Each body's own surface. */
  readonly bodies: readonly { readonly name?: string; readonly mesh: TriangleMesh }[];
  warn(message: string): void;
}

type Pick = RegionItem & { type: 'faces' | 'triangles' };

const polygonOf = ({ positions, triangles }: TriangleMesh, t: number): Polygon =>
  [0, 1, 2].map((corner) => pointAt(positions, triangles[3 * t + corner]));

class RegionFinder {
  private readonly tolerance: number;
  private readonly reach: number;
  /** What is left of the `loaded` triangles after earlier items, so that overlaps count once. */
  private free: Polygon[] = [];
  private readonly loaded = new Set<number>();
  private readonly picked = new Map<TriangleMesh, Set<number>>();
  /** Points, segments and polygons, by their number of corners up to 3. */
  readonly found: Record<1 | 2 | 3, Polygon[]> = { 1: [], 2: [], 3: [] };
  private readonly seen = new Set<string>();

  constructor(private readonly options: RegionOptions) {
    const { envelope } = options;
    const bounds = boundsOf(envelope.positions);
    this.tolerance = 1e-6 * diagonalOf(bounds) + roundingOf(bounds);
    this.reach = NEAR_ENOUGH * diagonalOf(bounds);
  }

  /** Returns whether the shape touches the part. */
  async addShape(shape: Shape): Promise<boolean> {
    const select = await selectorOf(shape, { ...this.options, tolerance: this.tolerance });
    const bvh = bvhOf(this.options.envelope);
    for (const t of select.reach.flatMap((bounds) => bvh.near(bounds, 0))) {
      if (!this.loaded.has(t)) this.free.push(bvh.corners(t));
      this.loaded.add(t);
    }
    const { inside, outside } = select.sort(this.free);
    if (shape.type === 'box' && shape.min.filter((low, a) => low === shape.max[a]).length >= 2) {
      const [from, to] = [shape.min, shape.max].map((p) => mapPoint(affineOf(shape.transform), p));
      if (this.addLine(from, to, inside.flat())) return true;
    }
    const areas = inside.filter((polygon) => this.hasArea(polygon));
    if (areas.length > 0) {
      this.found[3] = this.found[3].concat(areas);
      this.free = outside;
      return true;
    }
    if (select.sort(this.found[3]).inside.some((polygon) => this.hasArea(polygon))) return true;
    // A shape that only grazes the part, or a plane across it, picks edges or points.
    const spans = inside.map(longestSpan);
    const segments = spans.filter(([a, b]) => distance(a, b) > 2 * this.tolerance);
    for (const item of segments.length > 0 ? segments : spans.map(([a]) => [a])) this.addOnce(item);
    return inside.length > 0;
  }

  /** Returns whether any of the pick is on the part's surface. */
  async addPick(pick: Pick, shapes: Shape[]): Promise<boolean> {
    const { envelope } = this.options;
    const mesh = this.bodyMesh(pick.body);
    const taken = this.picked.get(mesh) ?? new Set();
    this.picked.set(mesh, taken);
    const fresh = this.trianglesOf(pick, mesh).filter((t) => !taken.has(t) && taken.add(t));
    let polygons = fresh.map((t) => polygonOf(mesh, t));
    if (mesh !== envelope) polygons = polygons.flatMap((polygon) => this.exposed(polygon));
    const touches = polygons.length > 0 || fresh.length === 0;
    if (shapes.length > 0) {
      const options = { ...this.options, tolerance: this.tolerance };
      polygons = (await selectorOf({ type: 'union', shapes }, options)).sort(polygons).outside;
    }
    this.found[3] = this.found[3].concat(polygons.filter((polygon) => this.hasArea(polygon)));
    return touches;
  }

  private hasArea(polygon: Polygon): boolean {
    if (polygon.length < 3) return false;
    const width = norm(polygonAreaVector(polygon)) / diagonalOf(polygonBounds(polygon));
    return width > 1e-3 * this.tolerance;
  }

  private addOnce(item: Polygon): void {
    const key = item
      .map((point) => point.map((value) => Math.round(value / (4 * this.tolerance))).join())
      .toSorted()
      .join(' ');
    if (!this.seen.has(key)) this.found[item.length as 1 | 2].push(item);
    this.seen.add(key);
  }

  /** Adds the stretches of a line, or the point, that lie in or on the part. */
  private addLine(from: Vec3, to: Vec3, crossings: readonly Vec3[]): boolean {
    const bvh = bvhOf(this.options.envelope);
    const inPart = (p: Vec3): boolean =>
      bvh.nearest(p, this.reach) !== undefined || bvh.contains(p);
    const along = subtract(to, from);
    const length = norm(along);
    const at = (t: number): Vec3 => addScaled(from, along, t);
    let items: Polygon[] = length === 0 && inPart(from) ? [[from]] : [];
    if (length > 0) {
      const stops = [0, 1, ...crossings.map((p) => dot(subtract(p, from), along) / length ** 2)];
      items = stops
        .toSorted((a, b) => a - b)
        .flatMap((t, i, sorted) => (i > 0 ? [[at(sorted[i - 1]), at(t)]] : []))
        .filter(
          ([a, b]) => distance(a, b) > this.tolerance && [a, b, meanOf([a, b])].every(inPart),
        );
    }
    for (const item of items) this.addOnce(item);
    return items.length > 0;
  }

  private bodyMesh(name: string): TriangleMesh {
    const { bodies, label } = this.options;
    const named = bodies.filter((body) => body.name === name);
    if (named.length === 1) return named[0].mesh;
    const nearest = nearestName(
      name,
      bodies.flatMap((body) => body.name ?? []),
    );
    let fault = `there is no such body. ${nearest ? `The nearest is "${nearest}".` : 'Name the body.'}`;
    if (named.length > 1) fault = `${named.length} bodies have that name. Rename them.`;
    throw new InputError('unknown-body', `${label} is on the body "${name}", but ${fault}`);
  }

  private trianglesOf(pick: Pick, mesh: TriangleMesh): number[] {
    const [kind, numbers, count] =
      pick.type === 'faces'
        ? ['face', pick.faces, mesh.faces?.length ?? 0]
        : ['triangle', pick.triangles, mesh.triangles.length / 3];
    const beyond = numbers.find((number) => number >= count);
    if (beyond !== undefined) {
      throw new InputError(
        'unknown-face',
        `${this.options.label} is on ${kind} ${beyond} of "${pick.body}", whose ${kind}s are numbered 0 to ${count - 1}. Pick it again.`,
      );
    }
    if (pick.type === 'triangles') return numbers;
    const wanted = new Set(numbers);
    return [...(mesh.faceIds ?? [])].flatMap((face, t) => (wanted.has(face) ? [t] : []));
  }

  /** What is left of a body's triangle on the envelope, facing outward. */
  private exposed(polygon: Polygon): Polygon[] {
    const bvh = bvhOf(this.options.envelope);
    return cutAlongMesh(polygon, bvh, this.tolerance).flatMap((piece) => {
      const nearest = bvh.nearest(meanOf(piece), 4 * this.tolerance);
      if (!nearest) return [];
      const outward = polygonAreaVector(bvh.corners(nearest.triangle));
      return [dot(outward, polygonAreaVector(piece)) < 0 ? piece.toReversed() : piece];
    });
  }
}

function longestSpan(points: Polygon): Polygon {
  const farthest = (from: Vec3): Vec3 =>
    points.reduce((a, b) => (distance(from, b) > distance(from, a) ? b : a));
  const end = farthest(points[0]);
  return [farthest(end), end];
}

/** Splits a polygon into items of `size` corners; a smaller one repeats its last corner. */
function itemsOf(polygon: Polygon, size: number): Vec3[] {
  if (polygon.length > 3)
    return polygon.slice(2).flatMap((p, i) => [polygon[0], polygon[i + 1], p]);
  return Array.from({ length: size }, (_, i) => polygon[Math.min(i, polygon.length - 1)]);
}

function missesPart({ label, envelope }: RegionOptions): InputError {
  const { min, max } = boundsOf(envelope.positions);
  const show = (point: Vec3): string => point.map((value) => Number(value.toFixed(3))).join(', ');
  return new InputError(
    'region-misses-part',
    `${label} does not touch the part's surface. Move or enlarge its region; the part spans (${show(min)}) to (${show(max)}) mm.`,
  );
}

/**
 * Throws InputError if the region misses the part. Where a support mixes areas, lines and points,
 * the lesser ones are stored as items with repeated corners.
 */
export async function findRegion(
  region: Region,
  options: RegionOptions,
): Promise<Omit<Patch, 'label' | 'role' | 'keepDepthMm'>> {
  const { label } = options;
  const finder = new RegionFinder(options);
  const items = regionItems(region);
  const shapes: Shape[] = [];
  const picks: Pick[] = [];
  for (const item of items) {
    if (item.type === 'set') {
      throw new InputError(
        'set-without-mesh',
        `${label} is on the set "${item.name}", but only an imported finite element mesh has sets. Use a shape or faces.`,
      );
    }
    if (item.type === 'faces' || item.type === 'triangles') picks.push(item);
    else shapes.push(item);
  }
  const missed: RegionItem[] = [];
  for (const shape of shapes) if (!(await finder.addShape(shape))) missed.push(shape);
  for (const pick of picks) if (!(await finder.addPick(pick, shapes))) missed.push(pick);

  const sizes = ([3, 2, 1] as const).filter((size) => finder.found[size].length > 0);
  if (sizes.length === 0) throw missesPart(options);
  if (sizes.length > 1 && options.role === 'load') {
    throw new InputError(
      'mixed-region',
      `${label} is on a mix of areas, lines and points, so it cannot be spread evenly. Give each kind its own load.`,
    );
  }
  for (const item of missed) {
    const entry = `entry ${items.indexOf(item) + 1} of its region (${item.type})`;
    options.warn(`${label}: ${entry} does not touch the part's surface and has no effect.`);
  }
  const corners = sizes.flatMap((size) => finder.found[size].flatMap((p) => itemsOf(p, sizes[0])));
  const coordinates = new Float64Array(3 * corners.length);
  corners.forEach((corner, c) => coordinates.set(corner, 3 * c));
  return { cornersPerItem: sizes[0], corners: coordinates };
}
