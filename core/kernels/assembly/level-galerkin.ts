// The coarse operators P' A P, and the inverses of their diagonal blocks.
import { table, threadScratch } from './_grid';
import {
  CHILD_PLACE,
  DIAGONALS,
  EARLIER,
  ENTRY_BYTES,
  FIRSTS,
  GROUNDED,
  INVERSES,
  LATER,
  LEVEL_TILES,
  LINK_BYTES,
  linkOf,
  LINKS,
  NODE_BYTES,
  NODES,
  PLACE,
  placeOf,
  SELF,
  STEPS,
  SYMMETRIC_BYTES,
} from './_level';
import { addF64, getF32, getF64, getI32, setF32, setF64 } from './_memory';

/** The 36 blocks on and above the diagonal of what one fine cell adds to its coarse cell. */
const PATTERN_BYTES: usize = 36 * ENTRY_BYTES;
/** Eight free children within this ratio of each other count as one uniform cell, pattern 0. */
const ALIKE: f32 = 1.05;

/** The neighbour at corner c of the cell that has the node as its corner 0. */
// @inline
function cornerNeighbour(c: i32): i32 {
  return SELF + (c & 1) + 3 * ((c >> 1) & 1) + 9 * (c >> 2);
}

// @inline
function addTo(to: usize, scale: v128, value: v128): void {
  v128.store(to, f32x4.add(v128.load(to), f32x4.mul(scale, value)));
}

// @inline
function addLow(to: usize, scale: v128, value: v128): void {
  v128.store64_lane(to, f32x4.add(v128.load64_zero(to), f32x4.mul(scale, value)), 0);
}

// @inline
function addLast(to: usize, scale: v128, value: v128): void {
  v128.store32_lane(to + 32, f32x4.add(v128.load32_zero(to, 32), f32x4.mul(scale, value)), 0);
}

/** Adds scale times the block A_ij to the level, where j is neighbour s of i. */
// @inline
function addBlock(level: usize, i: usize, j: usize, s: i32, scale: v128, block: usize): void {
  const head = v128.load(block),
    middle = v128.load(block, 16),
    last = v128.load32_zero(block, 32);
  if (j < i) {
    const to = linkOf(level, i, s);
    addTo(to, scale, head);
    addTo(to + 16, scale, middle);
    addLast(to, scale, last);
  } else {
    const to = linkOf(level, j, 26 - s);
    addTo(to, scale, v128.shuffle<f32>(head, middle, 0, 1, 2, 7));
    addTo(
      to + 16,
      scale,
      v128.shuffle<f32>(v128.shuffle<f32>(last, middle, 0, 6, 5, 5), head, 0, 1, 2, 7),
    );
    addLast(to, scale, v128.load32_zero(block, 16));
  }
}

/** Writes into each link the node that it multiplies. */
export function levelAimLinks(task: i32, level: usize, perTask: i32): void {
  const tiles = table(level, LEVEL_TILES),
    records = table(level, NODES);
  for (
    let node = table(tiles, task * perTask), end = table(tiles, (task + 1) * perTask);
    node < end;
    node++
  ) {
    const place = placeOf(level, records, node, PLACE);
    let link = linkOf(level, node, 0);
    for (let bits = getI32(records + node * NODE_BYTES, EARLIER); bits; bits &= bits - 1) {
      store<i32>(link + ENTRY_BYTES, load<i32>(place + table(level, STEPS + ctz(bits))) << 4);
      link += LINK_BYTES;
    }
  }
}

export function levelClear(task: i32, level: usize, perTask: i32): void {
  const tiles = table(level, LEVEL_TILES),
    firsts = table(level, FIRSTS),
    links = table(level, LINKS);
  const start = getI32(tiles, task * perTask),
    end = getI32(tiles, (task + 1) * perTask);
  for (
    let at = links + table(firsts, start) * LINK_BYTES,
      stop = links + table(firsts, end) * LINK_BYTES;
    at < stop;
    at += LINK_BYTES
  ) {
    v128.store(at, f32x4.splat(0));
    v128.store(at, f32x4.splat(0), 16);
    store<f32>(at, 0, 32);
  }
  memory.fill(
    table(level, DIAGONALS) + <usize>start * SYMMETRIC_BYTES,
    0,
    <usize>(end - start) * SYMMETRIC_BYTES,
  );
}

// @inline
function childTerms(found: usize, at: usize): v128 {
  return f32x4.add(
    f32x4.mul(v128.load32_splat(found), v128.load(table(found, 1) + at)),
    f32x4.mul(v128.load32_splat(found, 8), v128.load(table(found, 3) + at)),
  );
}

/**
 * Adds the fine cells to the first level. Each node has nine entries in `children`: the slots of
 * the eight cells in its coarse cell (-1 if empty), and where their pattern numbers start in `lists`.
 */
export function levelAssemble(
  task: i32,
  level: usize,
  firstTile: i32,
  perTask: i32,
  grid: usize,
  scales: usize,
  children: usize,
  lists: usize,
  patterns: usize,
): void {
  const tiles = table(level, LEVEL_TILES),
    diagonals = table(level, DIAGONALS);
  const found = threadScratch(grid),
    corners = found + 64,
    cell = found + 128;
  for (
    let node = table(tiles, firstTile + task * perTask),
      end = table(tiles, firstTile + (task + 1) * perTask);
    node < end;
    node++
  ) {
    const slots = children + 36 * node,
      list = getI32(slots, 8);
    if (list < 0) continue;
    const place = placeOf(level, table(level, NODES), node, PLACE);
    let least: f32 = Infinity,
      most: f32 = 0,
      sum: f32 = 0;
    for (let c = 0; c < 8; c++) {
      const slot = getI32(slots, c),
        scale: f32 = slot < 0 ? 0 : getF32(scales, slot);
      if (scale < least) least = scale;
      if (scale > most) most = scale;
      sum += scale;
      setF32(found, 2 * c, scale);
      store<u32>(found + 8 * <usize>c, <u32>(patterns + table(lists, list + c) * PATTERN_BYTES), 4);
      store<u32>(
        corners + 4 * <usize>c,
        load<u32>(place + table(level, STEPS + cornerNeighbour(c))),
      );
    }
    const uniform = list === 0 && most <= ALIKE * least;
    for (let at: usize = 0; !uniform && at < PATTERN_BYTES; at += 16) {
      const lower = f32x4.add(childTerms(found, at), childTerms(found + 16, at));
      v128.store(
        cell + at,
        f32x4.add(lower, f32x4.add(childTerms(found + 32, at), childTerms(found + 48, at))),
      );
    }
    const scale = f32x4.splat(uniform ? sum / 8 : 1);
    let from = uniform ? patterns : cell;
    for (let a = 0; a < 8; a++) {
      const row = table(corners, a);
      addTo(diagonals + row * SYMMETRIC_BYTES, scale, v128.load(from));
      addLow(diagonals + row * SYMMETRIC_BYTES + 16, scale, v128.load64_zero(from, 16));
      from += ENTRY_BYTES;
      for (let b = a + 1; b < 8; b++, from += ENTRY_BYTES) {
        addBlock(
          level,
          row,
          table(corners, b),
          SELF + cornerNeighbour(b) - cornerNeighbour(a),
          scale,
          from,
        );
      }
    }
  }
}

/** Folds a line of five blocks, each padded to 48 bytes, into its first, third and fifth. */
// @inline
function foldLine(line: usize, step: usize): void {
  const half = f32x4.splat(0.5);
  for (let at = line; at < line + 48; at += 16) {
    const second = v128.load(at + step),
      fourth = v128.load(at + 3 * step);
    addTo(at, half, second);
    addTo(at + 2 * step, half, f32x4.add(second, fourth));
    addTo(at + 4 * step, half, fourth);
  }
}

/** Sums a coarse node's row of P' (L + D/2) into the 5 x 5 x 5 finer nodes that it reaches. */
function gatherRow(fine: usize, centre: usize, offsets: usize, row: usize): void {
  for (let at = row; at < row + 125 * 48; at += 16) v128.store(at, f32x4.splat(0));
  for (let c = 0; c < 27; c++) {
    const child = table(centre + table(fine, STEPS + c), 0);
    if (child === 0) continue;
    const weight = v128.load32_splat(offsets + 4 * <usize>(27 + c));
    const corner = row + table(offsets, c);
    let link = table(fine, LINKS) + table(table(fine, FIRSTS), <i32>child) * LINK_BYTES;
    for (
      let rest = getI32(table(fine, NODES) + child * NODE_BYTES, EARLIER);
      rest !== 0;
      rest &= rest - 1, link += LINK_BYTES
    ) {
      const to = corner + table(offsets, ctz(rest));
      addTo(to, weight, v128.load(link));
      addTo(to + 16, weight, v128.load(link, 16));
      addTo(to + 32, weight, v128.load32_zero(link, 32));
    }
    const diagonal = table(fine, DIAGONALS) + child * SYMMETRIC_BYTES,
      own = corner + table(offsets, SELF);
    const half = f32x4.mul(weight, f32x4.splat(0.5)),
      tail = v128.load(diagonal, 8);
    addTo(own, half, v128.load(diagonal));
    addTo(own + 16, half, v128.shuffle<f32>(tail, tail, 2, 3, 3, 1));
    addTo(own + 32, half, v128.load32_zero(diagonal, 16));
  }
}

/** Adds B + B' to a level, where B = P' (L + D/2) P of the next finer one. */
export function levelCoarsen(
  task: i32,
  coarse: usize,
  firstTile: i32,
  perTask: i32,
  fine: usize,
  grid: usize,
): void {
  const tiles = table(coarse, LEVEL_TILES),
    records = table(coarse, NODES),
    one = f32x4.splat(1);
  // For each neighbour, the way from the corner of a 5 x 5 x 5 row to it, and then its weight in P.
  const offsets = threadScratch(grid),
    row = offsets + 256;
  for (let s = 0; s < 27; s++) {
    const i = s % 3,
      j = (s / 3) % 3,
      k = s / 9;
    store<i32>(offsets + 4 * <usize>s, 48 * (i + 5 * j + 25 * k));
    setF32(offsets, 27 + s, <f32>(1 << ((i & 1) + (j & 1) + (k & 1))) / 8);
  }
  for (
    let node = table(tiles, firstTile + task * perTask),
      end = table(tiles, firstTile + (task + 1) * perTask);
    node < end;
    node++
  ) {
    gatherRow(fine, placeOf(fine, records, node, CHILD_PLACE), offsets, row);
    for (let line: usize = 0; line < 25; line++) foldLine(row + 48 * line, 25 * 48);
    for (let plane = row; plane <= row + 100 * 48; plane += 50 * 48) {
      for (let i: usize = 0; i < 5; i++) foldLine(plane + 48 * i, 5 * 48);
      for (let j: usize = 0; j < 5; j += 2) foldLine(plane + 5 * 48 * j, 48);
    }
    const place = placeOf(coarse, records, node, PLACE),
      record = records + node * NODE_BYTES;
    for (let rest = getI32(record, EARLIER) | getI32(record, LATER); rest !== 0; rest &= rest - 1) {
      const s = ctz(rest);
      addBlock(
        coarse,
        node,
        table(place + table(coarse, STEPS + s), 0),
        s,
        one,
        row + 2 * table(offsets, s),
      );
    }
    const own = row + 2 * table(offsets, SELF),
      diagonal = table(coarse, DIAGONALS) + node * SYMMETRIC_BYTES;
    for (let a = 0; a < 3; a++) {
      setF32(diagonal, a, 2 * getF32(own, a));
      setF32(diagonal, 3 + a, getF32(own, 3 + a) + getF32(own, 6 + ((a + 1) % 3)));
    }
  }
}

/**
 * Rounding leaves a level with a small false stiffness against translation, which on a slender
 * part can exceed its true bending stiffness. This resets the diagonal block of each node that
 * touches no support so that its row sums to zero. `wide`, if given, gets the blocks in 64 bits.
 */
export function levelBalance(
  task: i32,
  level: usize,
  perTask: i32,
  grid: usize,
  wide: usize,
): void {
  const tiles = table(level, LEVEL_TILES),
    records = table(level, NODES);
  const sums = threadScratch(grid);
  for (
    let node = table(tiles, task * perTask), end = table(tiles, (task + 1) * perTask);
    node < end;
    node++
  ) {
    const record = records + node * NODE_BYTES,
      diagonal = table(level, DIAGONALS) + node * SYMMETRIC_BYTES;
    const grounded = getI32(record, GROUNDED),
      place = placeOf(level, records, node, PLACE);
    for (let i = 0; i < 6; i++) setF64(sums, i, grounded ? getF32(diagonal, i) : 0);
    for (
      let rest = grounded ? 0 : getI32(record, EARLIER) | getI32(record, LATER);
      rest !== 0;
      rest &= rest - 1
    ) {
      const s = ctz(rest),
        other = table(place + table(level, STEPS + s), 0);
      const link = other < node ? linkOf(level, node, s) : linkOf(level, other, 26 - s);
      for (let a = 0; a < 3; a++) {
        addF64(sums, a, -getF32(link, a));
        addF64(sums, 3 + a, -0.5 * (<f64>getF32(link, 3 + a) + getF32(link, a === 2 ? 6 : 7 + a)));
      }
    }
    for (let i = 0; i < 6; i++) {
      setF32(diagonal, i, <f32>getF64(sums, i));
      if (wide) setF64(wide + 48 * node, i, getF64(sums, i));
    }
  }
}

/** Inverts each diagonal block plus `extra` (four numbers a node, if given); empty axes get 0. */
export function levelInvert(task: i32, level: usize, perTask: i32, extra: usize): void {
  const tiles = table(level, LEVEL_TILES);
  for (
    let node = table(tiles, task * perTask), end = table(tiles, (task + 1) * perTask);
    node < end;
    node++
  ) {
    const block = table(level, DIAGONALS) + node * SYMMETRIC_BYTES,
      out = table(level, INVERSES) + node * SYMMETRIC_BYTES;
    const more = extra ? v128.load(extra + (node << 4)) : f32x4.splat(0);
    const xx = <f64>getF32(block, 0) + f32x4.extract_lane(more, 0);
    const yy = <f64>getF32(block, 1) + f32x4.extract_lane(more, 1);
    const zz = <f64>getF32(block, 2) + f32x4.extract_lane(more, 2);
    const a = xx > 0 ? xx : 1,
      b = yy > 0 ? yy : 1,
      c = zz > 0 ? zz : 1;
    const xy = <f64>getF32(block, 3),
      yz = <f64>getF32(block, 4),
      xz = <f64>getF32(block, 5);
    const ixx = b * c - yz * yz,
      ixy = yz * xz - xy * c,
      ixz = xy * yz - b * xz;
    const scale = 1 / (a * ixx + xy * ixy + xz * ixz);
    setF32(out, 0, xx > 0 ? <f32>(scale * ixx) : 0);
    setF32(out, 1, yy > 0 ? <f32>(scale * (a * c - xz * xz)) : 0);
    setF32(out, 2, zz > 0 ? <f32>(scale * (a * b - xy * xy)) : 0);
    setF32(out, 3, <f32>(scale * ixy));
    setF32(out, 4, <f32>(scale * (xy * xz - a * yz)));
    setF32(out, 5, <f32>(scale * ixz));
  }
}
