/**
 * The lookup table for hexahedra (after Li, Lee, Yao and Xie 2022), generated from its faces.
 *
 * Corner j lies at (j & 1, j >> 1 & 1, j >> 2), and a case is the sum of 2^j over the corners that
 * are inside. Each face is clipped as a 2D case and the cuts are chained into loops. A face with
 * two opposite corners inside always joins them: both of its cells then agree, so the surface has
 * no cracks, and thin members stay connected.
 *
 * A point of an entry is a corner (0 to 7), the cut on an edge (8 to 19), or CENTRE.
 */

export const FIRST_CUT = 8;
/** The mean of a cell's cuts, for the loops that have no triangulation of their own. */
export const CENTRE = 20;

/** The lower corner and the axis of each edge. */
export const HEX_EDGES: readonly (readonly [number, number])[] = [0, 1, 2].flatMap((axis) =>
  [0, 1, 2, 3, 4, 5, 6, 7]
    .filter((corner) => !((corner >> axis) & 1))
    .map((corner) => [corner, axis] as const),
);

/** Faces -x, +x, -y, +y, -z, +z, counter-clockwise seen from outside. */
const FACES = [
  [0, 4, 6, 2],
  [1, 3, 7, 5],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 2, 3, 1],
  [4, 5, 7, 6],
];

export interface HexEntry {
  /** The outward triangles inside the cell, three points each. */
  readonly cut: readonly number[];
  /** Replaces `cut` to join two lone corners on a body diagonal. */
  readonly joined?: readonly number[];
  /** The outward triangles on each face. With `cut`, they close the solid piece. */
  readonly caps: readonly (readonly number[])[];
}

function cutOn(a: number, b: number): number {
  const axis = Math.log2(a ^ b);
  return FIRST_CUT + HEX_EDGES.findIndex(([corner, along]) => corner === (a & b) && along === axis);
}

/** The part of a face that is inside, as a convex polygon. */
function clipFace(face: readonly number[], state: number): number[] {
  return face.flatMap((corner, at) => {
    const next = face[(at + 1) % 4];
    const inside = (state >> corner) & 1;
    const cuts = inside === ((state >> next) & 1) ? [] : [cutOn(corner, next)];
    return inside ? [corner, ...cuts] : cuts;
  });
}

function chainLoops(polygons: readonly number[][]): number[][] {
  const following = new Map<number, number>();
  for (const polygon of polygons) {
    polygon.forEach((point, at) => {
      const next = polygon[(at + 1) % polygon.length];
      if (point >= FIRST_CUT && next >= FIRST_CUT) following.set(next, point);
    });
  }
  const loops: number[][] = [];
  for (const start of following.keys()) {
    const loop: number[] = [];
    for (let point = start; following.has(point);) {
      const next = following.get(point) as number;
      following.delete(point);
      loop.push(point);
      point = next;
    }
    loops.push(loop);
  }
  return loops;
}

/** A chord on a face of the cell is forbidden, since the neighbour might draw it too. */
function chordCost(a: number, b: number): number {
  const [first, second] = [a, b].map((point) => {
    const [corner, along] = HEX_EDGES[point - FIRST_CUT];
    return [0, 1, 2].map((axis) => (axis === along ? 0.5 : (corner >> axis) & 1));
  });
  if (first.some((x, axis) => x !== 0.5 && x === second[axis])) return Infinity;
  return Math.hypot(...first.map((x, axis) => x - second[axis]));
}

/** The triangulation with the shortest chords; its cost is infinite if there is none. */
function triangulate(loop: readonly number[]): { cost: number; points: number[] } {
  const last = loop.length - 1;
  let best = { cost: last === 1 ? 0 : Infinity, points: [] as number[] };
  for (let apex = 1; apex < last; apex++) {
    const chords =
      (apex > 1 ? chordCost(loop[0], loop[apex]) : 0) +
      (apex < last - 1 ? chordCost(loop[apex], loop[last]) : 0);
    if (chords >= best.cost) continue;
    const [left, right] = [triangulate(loop.slice(0, apex + 1)), triangulate(loop.slice(apex))];
    const cost = chords + left.cost + right.cost;
    if (cost >= best.cost) continue;
    best = { cost, points: [loop[0], loop[apex], loop[last], ...left.points, ...right.points] };
  }
  return best;
}

function fillLoop(loop: readonly number[]): number[] {
  const { cost, points } = triangulate(loop);
  if (cost < Infinity) return points;
  return loop.flatMap((point, at) => [point, loop[(at + 1) % loop.length], CENTRE]);
}

/** Each side of a corner's loop meets the cut along the third axis at the opposite corner. */
function tube(loops: readonly number[][]): number[] {
  const axisOf = (point: number): number => HEX_EDGES[point - FIRST_CUT][1];
  return loops.flatMap((loop, side) =>
    loop.flatMap((point, at) => {
      const next = loop[(at + 1) % 3];
      const third = 3 - axisOf(point) - axisOf(next);
      return [point, next, loops[1 - side].find((other) => axisOf(other) === third) as number];
    }),
  );
}

function entry(state: number): HexEntry {
  const polygons = FACES.map((face) => clipFace(face, state));
  const loops = chainLoops(polygons);
  const onDiagonal = [0, 1, 2, 3].some((corner) => state === (1 << corner) + (1 << (7 - corner)));
  return {
    cut: loops.flatMap(fillLoop),
    joined: onDiagonal ? tube(loops) : undefined,
    caps: polygons.map((polygon) =>
      polygon.slice(2).flatMap((point, at) => [polygon[0], polygon[at + 1], point]),
    ),
  };
}

const entries: (HexEntry | undefined)[] = Array.from({ length: 256 });

/** One of the 256 cases, four of which have a second variant. A smooth field has few of them. */
export const hexEntry = (state: number): HexEntry => (entries[state] ??= entry(state));
