/**
 * Lookup tables for the elements of a mesh (after Li, Lee, Yao and Xie 2022), generated from their
 * faces: 8 cases for a triangle, 18 for a quad, 16 for a tetrahedron, and those of wedges, pyramids
 * and collapsed bricks. Whole bricks use the grid's table, whose rule for faces these share.
 *
 * A case is the sum of 2^j over the corners that are inside. A point of an entry is
 * `tablePoint(a, b)`: corner a if b is the same, and else the cut between them; or it is MIDDLE.
 */
import { TOPOLOGIES, type Family } from '../../fem/mesh/topology';
import { CENTRE, FIRST_CUT, HEX_EDGES, hexEntry, type HexEntry } from './hexahedron';

const tablePoint = (a: number, b: number): number => 8 * Math.min(a, b) + Math.max(a, b);
export const MIDDLE = 64;
const isCut = (point: number): boolean => point >> 3 !== (point & 7);

/** In a plane element `cut` is the piece itself, and there are no caps. */
export type ElementEntry = HexEntry;

function clipped(ring: readonly number[], state: number): number[] {
  const inside = (corner: number): number => (state >> corner) & 1;
  return ring.flatMap((corner, at) => {
    const next = ring[(at + 1) % ring.length];
    const own = inside(corner) ? [tablePoint(corner, corner)] : [];
    return inside(corner) === inside(next) ? own : [...own, tablePoint(corner, next)];
  });
}

const fan = (polygon: readonly number[]): number[] =>
  polygon.slice(2).flatMap((point, at) => [polygon[0], polygon[at + 1], point]);

function planeEntry(ring: readonly number[], state: number): ElementEntry {
  const piece = clipped(ring, state);
  if (piece.length < 6) return { cut: fan(piece), caps: [] };
  const apart = piece.flatMap((point, at) =>
    isCut(point) ? [] : [piece.at(at - 1)!, point, piece[at + 1]],
  );
  return { cut: apart, joined: fan(piece), caps: [] };
}

function solidEntry(faces: readonly (readonly number[])[], state: number): ElementEntry {
  const polygons = faces.map((face) => (face.length > 2 ? clipped(face, state) : []));
  const before = new Map<number, number>();
  for (const polygon of polygons) {
    polygon.forEach((point, at) => {
      if (isCut(point) && isCut(polygon.at(at - 1)!)) before.set(point, polygon.at(at - 1)!);
    });
  }
  const onOneFace = (a: number, b: number): boolean =>
    polygons.some((p) => p.includes(a) && p.includes(b));
  const cut: number[] = [];
  for (const start of before.keys()) {
    const loop: number[] = [];
    for (let point = start; before.has(point); before.delete(loop.at(-1)!)) {
      loop.push(point);
      point = before.get(point)!;
    }
    // A chord on a face is forbidden, since the neighbour might draw it too.
    const turned = loop
      .map((_, k) => [...loop.slice(k), ...loop.slice(0, k)])
      .find(([apex, ...rest]) => rest.slice(1, -1).every((point) => !onOneFace(apex, point)));
    cut.push(
      ...(turned ? fan(turned) : loop.flatMap((point, at) => [loop.at(at - 1)!, point, MIDDLE])),
    );
  }
  return { cut, caps: polygons.map(fan) };
}

/** The grid's corner j is this corner of a brick. */
const BRICK_CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];
/** The grid's face that each side of a brick is. */
const BRICK_SIDES = [4, 5, 2, 1, 3, 0];

function brickEntry(state: number): ElementEntry {
  const { cut, joined, caps } = hexEntry(
    BRICK_CORNERS.reduce((sum, c, j) => sum + (((state >> c) & 1) << j), 0),
  );
  const convert = (points: readonly number[]): number[] =>
    points.map((point) => {
      if (point === CENTRE) return MIDDLE;
      const [corner, axis] = point < FIRST_CUT ? [point, 3] : HEX_EDGES[point - FIRST_CUT];
      return tablePoint(BRICK_CORNERS[corner], BRICK_CORNERS[(corner + (1 << axis)) & 7]);
    });
  return {
    cut: convert(cut),
    joined: joined && convert(joined),
    caps: BRICK_SIDES.map((face) => convert(caps[face])),
  };
}

const tables = new Map<string, readonly ElementEntry[]>();

/** @param firsts For a collapsed element, the first corner that has the same node as each. */
export function elementTable(family: Family, firsts?: readonly number[]): readonly ElementEntry[] {
  const key = `${family} ${firsts}`;
  if (!tables.has(key)) {
    const { corners, sides } = TOPOLOGIES[family];
    const ringOf = (list: readonly number[]): number[] => [
      ...new Set(list.map((c) => firsts?.[c] ?? c)),
    ];
    const entry = (state: number): ElementEntry => {
      if (sides[0].length === 2) return planeEntry(ringOf(sides.flat()), state);
      return family === 'hex' && !firsts ? brickEntry(state) : solidEntry(sides.map(ringOf), state);
    };
    tables.set(
      key,
      Array.from({ length: 2 ** corners }, (_, state) => entry(state)),
    );
  }
  return tables.get(key)!;
}
