// The tables that describe the fine grid; core/fem/grid/layout.ts writes them and explains them.
import { getI32 } from './_memory';
import { threadIndex } from './thread';

// Entries of the header.
export const BLOCKS_X = 0;
export const NY = 1;
export const NZ = 2;
export const CELL_ROWS = 3;
export const CELL_RUNS = 4;
export const NODE_ROWS = 5;
export const NODE_RUNS = 6;
export const BLOCK_NODES = 7;
export const SLOTS = 8;
export const HELD = 9;
export const TILES = 10;
const SCRATCH = 11;
const SCRATCH_BYTES = 12;
export const ROW_SUMS = 13;
export const TILE_COUNT = 14;
export const SHARES = 15;
export const THREADS = 16;
export const LANE_TASKS = 17;

/** A block of a 32-bit vector: x, y and z of four nodes. */
export const BLOCK_BYTES: usize = 48;
/** From one of the twelve face modes in a thread's scratch space to the next. */
export const MODE_BYTES: usize = 65536 + 320;
/** The rest of the scratch space is rows of blocks. */
export const ROWS_OFFSET: usize = 12 * MODE_BYTES;

// @inline
export function table(header: usize, entry: i32): usize {
  return <usize>load<u32>(header + ((<usize>entry) << 2));
}

// @inline
export function threadScratch(grid: usize): usize {
  return table(grid, SCRATCH) + <usize>threadIndex() * table(grid, SCRATCH_BYTES);
}

/** The first of the two nodes along x on one of a cell's four edges (y + 2 z). */
// @inline
export function edgeNode(blockNodes: usize, slot: i32, edge: i32): i32 {
  return (getI32(blockNodes, (slot & ~3) + edge) << 2) + (slot & 3);
}

/** The held bits of a block's four nodes, one node to a lane. */
// @inline
export function heldLanes(held: usize, block: i32): v128 {
  const bytes = v128.load32_zero(held + ((<usize>block) << 2));
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes));
}

/** All ones in the lanes that are held along the axis. */
// @inline
export function heldMask(lanes: v128, axis: i32): v128 {
  return i32x4.shr_s(i32x4.shl(lanes, 31 - axis), 31);
}

// @inline
export function lowHalf(values: v128): v128 {
  return f64x2.promote_low_f32x4(values);
}

// @inline
export function highHalf(values: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f64>(values, values, 1, 1));
}
