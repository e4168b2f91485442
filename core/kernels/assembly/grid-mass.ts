// The consistent mass of the grid's cubes: along each axis it is [2 1; 1 2] / 6.
import { chunkEnd, chunkStart } from './_chunks';
import { BLOCK_NODES, edgeNode, SLOTS, table } from './_grid';
import { addF64, getF64, getI32 } from './_memory';
import { sumOfPair } from './_pairs';

// @inline
function weighted(own: v128, other: v128): v128 {
  return f64x2.add(f64x2.add(own, own), other);
}

// @inline
function addTo(at: usize, value: v128): void {
  v128.store(at, f64x2.add(v128.load(at), value));
}

/** Two of the six numbers that a cell's two nodes on each edge have, weighted along x. */
// @inline
function alongEdge(at: usize, pair: usize): v128 {
  const own = v128.load(at + 16 * pair);
  if (pair === 0) return weighted(own, v128.load(at, 24));
  if (pair === 2) return weighted(own, v128.load(at, 8));
  return weighted(own, v128.load64_lane(at, v128.load64_zero(at, 40), 1));
}

// @inline
function addPair(
  u: usize,
  out: usize,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  pair: usize,
  mass: v128,
): void {
  const ua = f64x2.mul(mass, alongEdge(u + a, pair)),
    ub = f64x2.mul(mass, alongEdge(u + b, pair));
  const uc = f64x2.mul(mass, alongEdge(u + c, pair)),
    ud = f64x2.mul(mass, alongEdge(u + d, pair));
  const ya = weighted(ua, ub),
    yb = weighted(ub, ua),
    yc = weighted(uc, ud),
    yd = weighted(ud, uc);
  addTo(out + a + 16 * pair, weighted(ya, yc));
  addTo(out + b + 16 * pair, weighted(yb, yd));
  addTo(out + c + 16 * pair, weighted(yc, ya));
  addTo(out + d + 16 * pair, weighted(yd, yb));
}

/** out += M u, for cells of the given masses. A task is a span. */
export function gridMassProduct(
  task: i32,
  grid: usize,
  spans: usize,
  masses: usize,
  u: usize,
  out: usize,
): void {
  const slots = table(grid, SLOTS),
    blockNodes = table(grid, BLOCK_NODES);
  for (let e = getI32(spans, 2 * task), end = getI32(spans, 2 * task + 1); e < end; e++) {
    if (getF64(masses, e) === 0) continue;
    const mass = f64x2.splat(getF64(masses, e) * (1.0 / 216));
    const slot = getI32(slots, e);
    const a = <usize>edgeNode(blockNodes, slot, 0) * 24,
      b = <usize>edgeNode(blockNodes, slot, 1) * 24;
    const c = <usize>edgeNode(blockNodes, slot, 2) * 24,
      d = <usize>edgeNode(blockNodes, slot, 3) * 24;
    addPair(u, out, a, b, c, d, 0, mass);
    addPair(u, out, a, b, c, d, 1, mass);
    addPair(u, out, a, b, c, d, 2, mass);
  }
}

// @inline
function pairEnergy(u: usize, a: usize, b: usize, c: usize, d: usize, pair: usize): v128 {
  const ua = alongEdge(u + a, pair),
    ub = alongEdge(u + b, pair);
  const uc = alongEdge(u + c, pair),
    ud = alongEdge(u + d, pair);
  const ya = weighted(ua, ub),
    yb = weighted(ub, ua),
    yc = weighted(uc, ud),
    yd = weighted(ud, uc);
  const own = u + 16 * pair;
  return f64x2.add(
    f64x2.add(
      f64x2.mul(v128.load(own + a), weighted(ya, yc)),
      f64x2.mul(v128.load(own + b), weighted(yb, yd)),
    ),
    f64x2.add(
      f64x2.mul(v128.load(own + c), weighted(yc, ya)),
      f64x2.mul(v128.load(own + d), weighted(yd, yb)),
    ),
  );
}

/** out_e += factor V_e u_e' m u_e, for a cube m of unit mass. */
export function gridMassEnergies(
  task: i32,
  count: i32,
  grid: usize,
  volumes: usize,
  u: usize,
  factor: f64,
  out: usize,
): void {
  const slots = table(grid, SLOTS),
    blockNodes = table(grid, BLOCK_NODES);
  for (let e = chunkStart(task), end = chunkEnd(task, count); e < end; e++) {
    const slot = getI32(slots, e);
    const a = <usize>edgeNode(blockNodes, slot, 0) * 24,
      b = <usize>edgeNode(blockNodes, slot, 1) * 24;
    const c = <usize>edgeNode(blockNodes, slot, 2) * 24,
      d = <usize>edgeNode(blockNodes, slot, 3) * 24;
    const sum = f64x2.add(
      f64x2.add(pairEnergy(u, a, b, c, d, 0), pairEnergy(u, a, b, c, d, 1)),
      pairEnergy(u, a, b, c, d, 2),
    );
    addF64(out, e, (factor / 216) * getF64(volumes, e) * sumOfPair(sum));
  }
}
