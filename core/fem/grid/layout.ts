/**
 * Where the non-empty part of the voxel grid is stored.
 *
 * A row is a line of cells or nodes along x, cut into blocks of four so that SIMD lanes can take
 * one each. Only runs of blocks that touch material are stored: a run is three integers, its first
 * block along x, its length and its first stored block. Node 4 * block + lane is the model's node;
 * those that belong to no cell count as held. A cell's slot is 4 * block + lane likewise, and its
 * run ends with an empty slot, so that the run's nodes are in the same blocks along x.
 */
import { InputError } from '../../errors';
import { isNode, type Grid } from '../../geometry/types';
import type { Engine } from '../../kernels/engine';
import { splitIntoTiles } from './tiles';
import type { GridProblem } from './types';

/** MODE_BYTES and ROWS_OFFSET of `assembly/_grid.ts`; they set the longest row. */
const SCRATCH_MODE_BYTES = 12 * (65536 + 320);
const LONGEST_ROW = 8180;
/** Blocks that are worth a tile of their own, and the most that one should have to stay cached. */
const SMALLEST_TILE = 400;
const LARGEST_TILE = 40_000;

const ALL_HELD = 7;

/** Rows of runs or segments: row r has the triples from starts[r] up to starts[r + 1]. */
export interface Rows {
  readonly starts: Int32Array;
  readonly triples: Int32Array;
}

/** Finds the stretches of set marks in each row, and numbers what they cover in order. */
function findRuns(
  engine: Engine,
  rowCount: number,
  length: number,
  mark: (row: number, marks: Uint8Array) => void,
): Rows & { total: number } {
  const starts = engine.i32(rowCount + 1);
  const triples: number[] = [];
  const marks = new Uint8Array(length + 1);
  let total = 0;
  for (let row = 0; row < rowCount; row++) {
    mark(row, marks.fill(0));
    for (let i = 0; i < length; i++) {
      if (!marks[i]) continue;
      const first = i;
      while (marks[i]) i++;
      triples.push(first, i - first, total);
      total += i - first;
    }
    starts[row + 1] = triples.length / 3;
  }
  return { starts, triples: engine.i32From(triples), total };
}

/** The stored index of position `x` in a row, or -1. */
function indexInRow({ starts, triples }: Rows, row: number, x: number): number {
  for (let r = 3 * starts[row]; r < 3 * starts[row + 1] && triples[r] <= x; r += 3) {
    if (x < triples[r] + triples[r + 1]) return triples[r + 2] + x - triples[r];
  }
  return -1;
}

/** The model's node at these indices of the box, or -1 if none is stored. */
export type NodeNumbering = (i: number, j: number, k: number) => number;

const numberingOf =
  (grid: Grid, nodeRows: Rows): NodeNumbering =>
  (i, j, k) => {
    if (!isNode(grid, i, j, k)) return -1;
    const block = indexInRow(nodeRows, j + (grid.ny + 1) * k, i >> 2);
    return block < 0 ? -1 : 4 * block + (i & 3);
  };

export function forEachRun(
  { starts, triples }: Rows,
  visit: (row: number, x: number, length: number, first: number) => void,
): void {
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let r = 3 * starts[row]; r < 3 * starts[row + 1]; r += 3) {
      visit(row, triples[r], triples[r + 1], triples[r + 2]);
    }
  }
}

export class GridLayout {
  readonly grid: Grid;
  readonly blocksX: number;
  readonly elementCount: number;
  readonly slotCount: number;
  readonly nodeCount: number;
  /** The unbroken stretches of elements in each row of cells. */
  readonly elementRows: Rows;
  /** The runs of blocks in each row of nodes. */
  readonly nodeRows: Rows;
  readonly nodeOf: NodeNumbering;
  /** Each element's cell in the box, ascending. */
  readonly elementCells: Int32Array;
  readonly slots: Int32Array;
  /** For each block of cells, the block of nodes on each of its four edges (y + 2 z). */
  readonly blockNodes: Int32Array;
  /** For each node, bit a is set when it is held along axis a. */
  readonly held: Uint8Array;
  /**
   * Four lists of spans (first element, end). Spans of one list share no node, so kernels that add
   * to nodes can take one span per task.
   */
  readonly spansByColour: readonly Int32Array[];
  /** The tasks of a product: for each thread its tiles, and then one in which it helps the others. */
  readonly productTasks: number;
  readonly rowSums: Float64Array;
  /** The addresses and sizes that kernels read; see `assembly/_grid.ts`. */
  readonly header: Int32Array;
  /** For each block of nodes, where its first node is in the box. */
  private readonly blockPlaces: Int32Array;

  constructor(engine: Engine, { grid, fill, held }: Pick<GridProblem, 'grid' | 'fill' | 'held'>) {
    const { nx, ny, nz } = (this.grid = grid);
    if (nx > LONGEST_ROW) {
      throw new InputError(
        'grid-too-long',
        `The part is ${nx} cells long along x, and the solver takes ${LONGEST_ROW}. ` +
          'Use a larger cell size, or turn the part so that its length lies along y or z.',
      );
    }
    this.blocksX = (nx >> 2) + 1;
    const elementRows = findRuns(engine, ny * nz, nx, (row, marks) => {
      for (let i = 0; i < nx; i++) if (fill[i + nx * row] > 0) marks[i] = 1;
    });
    const markBlocks = (row: number, marks: Uint8Array): void => {
      const { starts, triples } = elementRows;
      for (let r = 3 * starts[row]; r < 3 * starts[row + 1]; r += 3) {
        marks.fill(1, triples[r] >> 2, ((triples[r] + triples[r + 1]) >> 2) + 1);
      }
    };
    const cellRows = findRuns(engine, ny * nz, this.blocksX, markBlocks);
    const nodeRows = findRuns(engine, (ny + 1) * (nz + 1), this.blocksX, (row, marks) => {
      const [j, k] = [row % (ny + 1), Math.floor(row / (ny + 1))];
      for (let ck = Math.max(k - 1, 0); ck <= Math.min(k, nz - 1); ck++) {
        for (let cj = Math.max(j - 1, 0); cj <= Math.min(j, ny - 1); cj++)
          markBlocks(cj + ny * ck, marks);
      }
    });
    this.elementRows = elementRows;
    this.nodeRows = nodeRows;
    this.nodeOf = numberingOf(grid, nodeRows);
    this.elementCount = elementRows.total;
    this.slotCount = 4 * cellRows.total;
    this.nodeCount = 4 * nodeRows.total;

    this.blockPlaces = new Int32Array(nodeRows.total);
    forEachRun(nodeRows, (row, x, length, first) => {
      for (let b = 0; b < length; b++) this.blockPlaces[first + b] = x + b + this.blocksX * row;
    });
    this.blockNodes = engine.i32(this.slotCount);
    forEachRun(cellRows, (row, x, length, first) => {
      for (let edge = 0; edge < 4; edge++) {
        const block = indexInRow(nodeRows, this.nodeRowOf(row, edge), x);
        for (let b = 0; b < length; b++) this.blockNodes[4 * (first + b) + edge] = block + b;
      }
    });
    this.elementCells = engine.i32(this.elementCount);
    this.slots = engine.i32(this.elementCount);
    this.held = engine.u8(this.nodeCount).fill(ALL_HELD);
    this.placeElements(cellRows, held);
    this.spansByColour = this.colourSpans().map((spans) => engine.i32From(spans));

    const { starts, triples } = nodeRows;
    const firstBlock = (row: number): number => triples[3 * starts[row] + 2] ?? nodeRows.total;
    const tiles = splitIntoTiles(
      ny + 1,
      nz + 1,
      (row) => firstBlock(row + 1) - firstBlock(row),
      tileCountFor(nodeRows.total, engine.threads),
    );
    const tileCount = tiles.length / 4;
    const laneTasks = Math.ceil(tileCount / engine.threads) + 1;
    this.productTasks = tileCount > 1 ? engine.threads * laneTasks : tileCount;
    const widest = Math.max(0, ...tiles.filter((_, i) => i % 4 === 1));
    const scratchBytes =
      SCRATCH_MODE_BYTES + 64 * Math.ceil((96 * this.blocksX * (widest + 3)) / 64);
    this.rowSums = engine.f64((ny + 1) * (nz + 1));
    const arrays = [
      cellRows.starts,
      cellRows.triples,
      starts,
      triples,
      this.blockNodes,
      this.slots,
      this.held,
      engine.i32From(tiles),
      engine.u8(scratchBytes * engine.threads),
    ];
    this.header = engine.i32From([
      this.blocksX,
      ny,
      nz,
      ...arrays.map((array) => array.byteOffset),
      scratchBytes,
      this.rowSums.byteOffset,
      tileCount,
      engine.u8(64 * engine.threads).byteOffset,
      engine.threads,
      laneTasks,
    ]);
  }

  /** Like `nodeOf`, but it holds none of the engine's memory. */
  numbering(): NodeNumbering {
    const { starts, triples } = this.nodeRows;
    return numberingOf(this.grid, { starts: starts.slice(), triples: triples.slice() });
  }

  /** Overwrites out[0..2] with a node's indices in the box. */
  nodeIndices(node: number, out: Float64Array | Int32Array): void {
    const place = this.blockPlaces[node >> 2];
    const row = Math.floor(place / this.blocksX);
    out[0] = 4 * (place - row * this.blocksX) + (node & 3);
    out[1] = row % (this.grid.ny + 1);
    out[2] = Math.floor(row / (this.grid.ny + 1));
  }

  /** An element's node at corner x + 2 y + 4 z. */
  cornerNode(element: number, corner: number): number {
    const slot = this.slots[element];
    return 4 * this.blockNodes[(slot & ~3) + (corner >> 1)] + (slot & 3) + (corner & 1);
  }

  private nodeRowOf(cellRow: number, edge: number): number {
    const { ny } = this.grid;
    return (cellRow % ny) + (edge & 1) + (ny + 1) * (Math.floor(cellRow / ny) + (edge >> 1));
  }

  private placeElements(cellRows: Rows, heldInBox: Uint8Array): void {
    const { nx } = this.grid;
    forEachRun(this.elementRows, (row, x, length, first) => {
      const slot = 4 * indexInRow(cellRows, row, x >> 2) + (x & 3);
      for (let i = 0; i < length; i++) {
        this.elementCells[first + i] = x + i + nx * row;
        this.slots[first + i] = slot + i;
      }
      for (let edge = 0; edge < 4; edge++) {
        const from = x + (nx + 1) * this.nodeRowOf(row, edge);
        this.held.set(
          heldInBox.subarray(from, from + length + 1),
          this.cornerNode(first, 2 * edge),
        );
      }
    });
  }

  /** A span is a strip of rows in one plane, so its elements are numbered in sequence. */
  private colourSpans(): number[][] {
    const { ny, nz } = this.grid;
    const { starts, triples } = this.elementRows;
    const firstElement = (row: number): number => triples[3 * starts[row] + 2] ?? this.elementCount;
    const strip = 16;
    const spans: number[][] = [[], [], [], []];
    for (let k = 0; k < nz; k++) {
      for (let j = 0; j < ny; j += strip) {
        const [first, end] = [j, Math.min(j + strip, ny)].map((at) => firstElement(at + ny * k));
        if (end > first) spans[((j / strip) & 1) + 2 * (k & 1)].push(first, end);
      }
    }
    return spans;
  }
}

/** A multiple of the threads, unless the grid is too small to share. */
function tileCountFor(blocks: number, threads: number): number {
  const each = Math.max(
    threads > 1 && blocks > 20 * SMALLEST_TILE * threads ? 2 : 1,
    Math.ceil(blocks / LARGEST_TILE / threads),
  );
  return Math.max(1, Math.min(each * threads, Math.floor(blocks / SMALLEST_TILE)));
}
