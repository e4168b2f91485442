// One element at its integration points; core/fem/mechanics/element-tables.ts writes the tables.
import { table } from './_grid';
import { addF64, getF64, getI32 } from './_memory';
import { dot3, get, plusProduct, set, TENSOR_BYTES } from './_tensors';
import { sumOfPair } from './_pairs';
import { threadIndex } from './thread';

// Entries of the header.
const DIMENSION = 0;
const RING = 1;
const NODE_START = 2;
const NODES = 3;
const TABLE_AT = 4;
const TABLES = 5;
const VOLUMES = 6;
const SCRATCH = 7;

/** Equal to SCRATCH_BYTES in element-tables.ts. */
const SCRATCH_BYTES: usize = 8192;
/** Three two-lane values for each of at most twenty nodes. */
const LOCAL_BYTES: usize = 960;

// The element that is open on this thread.
export let dimension: i32 = 0;
export let nodeCount: i32 = 0;
export let nodes: usize = 0;
export let volume: f64 = 0;
/** 6 x 6 moduli, then lambda, mu, and 1 for plane stress. */
export let law: usize = 0;
/** A pair of points is their shares of the volume, then each node's shape gradient. */
export let firstPair: usize = 0;
export let endPair: usize = 0;
export let pairBytes: usize = 0;
let ring = false;
let scratch: usize = 0;

/** One of three vectors of nodal values. */
// @inline
export function local(index: usize): usize {
  return scratch + index * LOCAL_BYTES;
}

// @inline
export function tensor(index: usize): usize {
  return scratch + 3 * LOCAL_BYTES + index * TENSOR_BYTES;
}

export function open(header: usize, element: i32): void {
  const starts = table(header, NODE_START),
    tables = table(header, TABLES);
  const own = tables + ((<usize>getI32(table(header, TABLE_AT), element)) << 3);
  dimension = getI32(header, DIMENSION);
  ring = getI32(header, RING) !== 0;
  scratch = table(header, SCRATCH) + <usize>threadIndex() * SCRATCH_BYTES;
  nodeCount = getI32(starts, element + 1) - getI32(starts, element);
  nodes = table(header, NODES) + ((<usize>getI32(starts, element)) << 2);
  volume = getF64(table(header, VOLUMES), element);
  law = tables + ((<usize>getF64(own, 1)) << 3);
  pairBytes = 16 + 48 * <usize>nodeCount;
  firstPair = own + 16;
  endPair = firstPair + pairBytes * <usize>getF64(own, 0);
}

export function gather(u: usize, to: usize): void {
  const size = dimension;
  for (let a = 0, count = nodeCount; a < count; a++, to += 48) {
    const from = u + ((<usize>(size * getI32(nodes, a))) << 3);
    v128.store(to, v128.load64_splat(from));
    v128.store(to, v128.load64_splat(from, 8), 16);
    v128.store(to, size === 3 ? v128.load64_splat(from, 16) : f64x2.splat(0), 32);
  }
}

// @inline
export function clear(values: usize): void {
  const end = values + 48 * <usize>nodeCount;
  for (; values < end; values += 16) v128.store(values, f64x2.splat(0));
}

/** Adds the sum of both lanes of local forces to a vector. */
export function scatter(forces: usize, factor: f64, out: usize): void {
  const size = dimension;
  for (let a = 0, count = nodeCount; a < count; a++, forces += 48) {
    const at = size * getI32(nodes, a);
    addF64(out, at, factor * sumOfPair(v128.load(forces)));
    addF64(out, at + 1, factor * sumOfPair(v128.load(forces, 16)));
    if (size === 3) addF64(out, at + 2, factor * sumOfPair(v128.load(forces, 32)));
  }
}

/** In a ring, the third gradient of the radial motion is the hoop strain. */
// @inline
function placeHoopStrain(h: usize): void {
  set(h, 2, 2, get(h, 0, 2));
  set(h, 0, 2, f64x2.splat(0));
  set(h, 1, 2, f64x2.splat(0));
}

/** h = grad u, from local values. */
export function gradient(pair: usize, values: usize, h: usize): void {
  const zero = f64x2.splat(0);
  let xx = zero,
    xy = zero,
    xz = zero,
    yx = zero,
    yy = zero,
    yz = zero,
    zx = zero,
    zy = zero,
    zz = zero;
  for (let at = pair + 16, end = pair + pairBytes; at < end; at += 48, values += 48) {
    const x = v128.load(at),
      y = v128.load(at, 16),
      z = v128.load(at, 32);
    let u = v128.load(values);
    xx = plusProduct(xx, u, x);
    xy = plusProduct(xy, u, y);
    xz = plusProduct(xz, u, z);
    u = v128.load(values, 16);
    yx = plusProduct(yx, u, x);
    yy = plusProduct(yy, u, y);
    yz = plusProduct(yz, u, z);
    u = v128.load(values, 32);
    zx = plusProduct(zx, u, x);
    zy = plusProduct(zy, u, y);
    zz = plusProduct(zz, u, z);
  }
  set(h, 0, 0, xx);
  set(h, 0, 1, xy);
  set(h, 0, 2, xz);
  set(h, 1, 0, yx);
  set(h, 1, 1, yy);
  set(h, 1, 2, yz);
  set(h, 2, 0, zx);
  set(h, 2, 1, zy);
  set(h, 2, 2, zz);
  if (ring) placeHoopStrain(h);
}

/** The same for a unit motion of one node along one axis. */
export function unitGradient(pair: usize, node: i32, axis: usize, h: usize): void {
  for (let at: usize = 0; at < TENSOR_BYTES; at += 16) v128.store(h + at, f64x2.splat(0));
  for (let j: usize = 0; j < 3; j++)
    set(h, axis, j, v128.load(pair + 16 + 48 * <usize>node + 16 * j));
  if (ring) placeHoopStrain(h);
}

/** The transpose of `gradient`, weighted by the points' shares, for the first `count` nodes. Spoils p. */
export function addForces(pair: usize, p: usize, count: i32, forces: usize): void {
  if (ring) set(p, 0, 2, get(p, 2, 2));
  const share = v128.load(pair);
  for (let i: usize = 0; i < <usize>dimension; i++) {
    const x = f64x2.mul(share, get(p, i, 0)),
      y = f64x2.mul(share, get(p, i, 1)),
      z = f64x2.mul(share, get(p, i, 2));
    let to = forces + 16 * i;
    for (let at = pair + 16, end = at + 48 * <usize>count; at < end; at += 48, to += 48) {
      v128.store(
        to,
        f64x2.add(
          v128.load(to),
          dot3(x, y, z, v128.load(at), v128.load(at, 16), v128.load(at, 32)),
        ),
      );
    }
  }
}
