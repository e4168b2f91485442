/**
 * What the fine cells add to the first coarse level. A cell's share P' k P of its coarse cell
 * depends only on which of the eight children it is and on which of its corners are held, so each
 * such pattern is worked out once, and the level is a weighted sum of patterns.
 */
import type { Engine } from '../../kernels/engine';
import { GROUNDED, RECORD, type CoarseNodes } from './coarse-nodes';
import { forEachRun, type GridLayout } from './layout';

export interface FirstLevelTables {
  /** Nine entries a node; see `levelAssemble`. */
  readonly children: Int32Array;
  readonly lists: Int32Array;
  readonly patterns: Float32Array;
}

/** The 36 blocks of `patternOf`. */
const PATTERN_SIZE = 36 * 9;

/** By child, parent corner and the child's own corner: how much of the parent that corner follows. */
const WEIGHTS = Float64Array.from({ length: 512 }, (_, at) =>
  [0, 1, 2].reduce((product, axis) => {
    const t = (((at >> (6 + axis)) & 1) + ((at >> axis) & 1)) / 2;
    return product * ((at >> (3 + axis)) & 1 ? t : 1 - t);
  }, 1),
);

/** The blocks (a, b) with a <= b, each by its diagonals. Bit 3 * corner + axis of `held` is a support. */
function patternOf(cell: Float64Array, child: number, held: number): number[] {
  const weights = new Float64Array(8 * 24);
  for (let at = 0; at < weights.length; at++) {
    if (!((held >> (at % 24)) & 1)) weights[at] = WEIGHTS[64 * child + Math.floor(at / 3)];
  }
  const blocks: number[] = [];
  for (let a = 0; a < 8; a++) {
    for (let b = a; b < 8; b++) {
      for (let entry = 0; entry < 9; entry++) {
        let sum = 0;
        for (let i = entry % 3; i < 24; i += 3) {
          if (weights[24 * a + i] === 0) continue;
          for (let j = (entry + Math.floor(entry / 3)) % 3; j < 24; j += 3) {
            sum += weights[24 * a + i] * cell[24 * i + j] * weights[24 * b + j];
          }
        }
        blocks.push(sum);
      }
    }
  }
  return blocks;
}

/** Also marks the coarse nodes that touch a support. */
export function firstLevelTables(
  engine: Engine,
  layout: GridLayout,
  nodes: CoarseNodes,
  cell: Float64Array,
): FirstLevelTables {
  const { held, slots, grid } = layout;
  const numbers = new Map<number, number>();
  // Pattern 0 is that of a uniform coarse cell.
  const patterns = [Array<number>(PATTERN_SIZE).fill(0)];
  const numberOf = (child: number, bits: number): number => {
    const key = 8 * bits + child;
    if (!numbers.has(key)) numbers.set(key, patterns.push(patternOf(cell, child, bits)) - 1);
    return numbers.get(key)!;
  };
  const free = Array.from({ length: 8 }, (_, child) => numberOf(child, 0));
  for (const number of free) patterns[number].forEach((value, i) => (patterns[0][i] += value));
  const lists = [...free];
  const children = engine.i32(9 * nodes.count).fill(-1);

  forEachRun(layout.elementRows, (row, x, length, first) => {
    const [j, k] = [row % grid.ny, Math.floor(row / grid.ny)];
    const [n0, n1, n2, n3] = [0, 2, 4, 6].map((corner) => layout.cornerNode(first, corner));
    const face = (n: number): number =>
      held[n0 + n] | (held[n1 + n] << 6) | (held[n2 + n] << 12) | (held[n3 + n] << 18);
    const place = nodes.placeOf(0, j >> 1, k >> 1);
    for (let n = 0, right = face(0); n < length; n++) {
      const i = x + n;
      const child = (i & 1) + 2 * (j & 1) + 4 * (k & 1);
      const at = 9 * nodes.map[place + (i >> 1)];
      children[at + child] = slots[first + n];
      children[at + 8] = Math.max(children[at + 8], 0);
      const left = right;
      right = face(n + 1);
      const bits = left | (right << 3);
      if (bits === 0) continue;
      children[at + 8] ||= lists.push(...free) - 8;
      lists[children[at + 8] + child] = numberOf(child, bits);
      nodes.parentsOf(
        Int32Array.of(i | 1, j | 1, k | 1),
        (node) => (nodes.records[RECORD * node + GROUNDED] = 1),
      );
    }
  });
  const table = engine.f32(patterns.length * PATTERN_SIZE);
  patterns.forEach((pattern, number) => table.set(pattern, number * pattern.length));
  return { children, lists: engine.i32From(lists), patterns: table };
}
