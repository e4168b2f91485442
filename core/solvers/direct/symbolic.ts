/**
 * The symbolic step of the supernodal factorization: the order, the elimination tree (Liu 1990)
 * and the supernodes, which are runs of columns of L that are stored with one pattern.
 */
import type { SparsePattern } from '../sparse';
import { firstSeparatorWeight, nestedDissection } from './dissection';
import { compressedGraph, type CompressedGraph, type Graph } from './graph';

export interface Supernode {
  readonly width: number;
  /** In the new numbering and ascending: its own columns, then the rows below them. */
  readonly rows: Int32Array;
}

/** Depends on the pattern alone, and takes no engine memory. */
export interface SymbolicFactor {
  /** The row of the matrix that is eliminated at each step. */
  readonly order: Int32Array;
  /** In postorder. */
  readonly supernodes: readonly Supernode[];
  /** The entries of L that are stored. */
  readonly entries: number;
  /** Floating-point operations of one factorization. */
  readonly operations: number;
}

/** Operations over the cube of the first separator; a cube of material takes about 7. */
const LEAST_WORK = 4;

export function invertOrder(order: Int32Array): Int32Array {
  const rank = new Int32Array(order.length);
  for (let i = 0; i < order.length; i++) rank[order[i]] = i;
  return rank;
}

function eliminationTree({ size, start, adjacent }: Graph, order: Int32Array): Int32Array {
  const rank = invertOrder(order);
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);
  for (let j = 0; j < size; j++) {
    for (let k = start[order[j]]; k < start[order[j] + 1]; k++) {
      for (let i = rank[adjacent[k]], next; i >= 0 && i < j; i = next) {
        next = ancestor[i];
        ancestor[i] = j;
        if (next < 0) parent[i] = j;
      }
    }
  }
  return parent;
}

/** An equivalent order in which each subtree is consecutive. */
function postorder(order: Int32Array, parent: Int32Array): Int32Array {
  const sizes = new Int32Array(order.length).fill(1);
  for (let j = 0; j < order.length; j++) if (parent[j] >= 0) sizes[parent[j]] += sizes[j];
  const result = new Int32Array(order.length);
  const free = new Int32Array(order.length + 1);
  free[0] = order.length;
  for (let j = order.length - 1; j >= 0; j--) {
    free[j + 1] = free[parent[j] + 1] - 1;
    free[parent[j] + 1] -= sizes[j];
    result[free[j + 1]] = order[j];
  }
  return result;
}

/** For each vertex, how many rows of L lie below its own. */
function heightsBelow(graph: Graph, order: Int32Array, parent: Int32Array): Int32Array {
  const rank = invertOrder(order);
  const below = new Int32Array(graph.size);
  const seenBy = new Int32Array(graph.size).fill(-1);
  for (let i = 0; i < graph.size; i++) {
    const weight = graph.weights[order[i]];
    for (let k = graph.start[order[i]]; k < graph.start[order[i] + 1]; k++) {
      for (let j = rank[graph.adjacent[k]]; j < i && seenBy[j] !== i; j = parent[j]) {
        seenBy[j] = i;
        below[j] += weight;
      }
    }
  }
  return below;
}

interface Run {
  first: number;
  readonly last: number;
  width: number;
  nonzeros: number;
}

/** Wide blocks run faster, so some zeros are worth storing; fewer as a block grows. */
const zerosAllowed = (width: number): number =>
  width <= 8 ? 1 : width <= 16 ? 0.4 : width <= 48 ? 0.12 : 0.03;

function amalgamate(weights: Int32Array, parent: Int32Array, below: Int32Array): Run[] {
  const stored = (width: number, height: number): number => width * ((width + 1) / 2 + height);
  const absorb = (runs: Run[], run: Run, allowed: (width: number) => number): void => {
    for (let child; (child = runs.at(-1)); runs.pop()) {
      if (parent[child.last] < 0 || parent[child.last] > run.last) break;
      const width = child.width + run.width;
      const nonzeros = child.nonzeros + run.nonzeros;
      if (nonzeros < (1 - allowed(width)) * stored(width, below[run.last])) break;
      run.first = child.first;
      run.width = width;
      run.nonzeros = nonzeros;
    }
    runs.push(run);
  };
  // Columns with one pattern join first, so that a child cannot take the head of a separator.
  const exact: Run[] = [];
  weights.forEach((width, j) => {
    absorb(exact, { first: j, last: j, width, nonzeros: stored(width, below[j]) }, () => 0);
  });
  const relaxed: Run[] = [];
  for (const run of exact) absorb(relaxed, run, zerosAllowed);
  return relaxed;
}

function vertexPlaces(firstRow: Int32Array, positions?: Float64Array): Float64Array | undefined {
  return (
    positions &&
    new Float64Array(3 * firstRow.length - 3).map(
      (_, i) => positions[3 * firstRow[Math.floor(i / 3)] + (i % 3)],
    )
  );
}

/** A pattern's graph, whose weights are unknowns, and the places of its vertices. */
function graphOf(
  pattern: SparsePattern,
  positions: Float64Array | undefined,
  block: number,
): CompressedGraph & { places?: Float64Array } {
  const { graph, firstRow } = compressedGraph(pattern);
  return {
    graph: { ...graph, weights: graph.weights.map((rows) => block * rows) },
    firstRow: firstRow.map((row) => block * row),
    places: vertexPlaces(firstRow, positions),
  };
}

/** The operations of a factorization whose first separator has this many unknowns, at the least. */
export const leastOperations = (separator: number): number => LEAST_WORK * separator ** 3;

/** The symbolic factor, unless one factorization would take more than `operations`. */
export function analyseIfCheaper(
  pattern: SparsePattern,
  operations: number,
  positions?: Float64Array,
): SymbolicFactor | undefined {
  const compressed = graphOf(pattern, positions, 1);
  // Finding one separator is far cheaper than finding an order.
  if (leastOperations(firstSeparatorWeight(compressed.graph, compressed.places)) > operations)
    return undefined;
  const symbolic = analyseGraph(compressed);
  return symbolic.operations <= operations ? symbolic : undefined;
}

/**
 * @param positions x, y, z for each row, if the unknowns have places.
 * @param block Each entry of the pattern stands for a square block of this many rows.
 */
export const analysePattern = (
  pattern: SparsePattern,
  positions?: Float64Array,
  block: number = 1,
): SymbolicFactor => analyseGraph(graphOf(pattern, positions, block));

function analyseGraph({ graph, firstRow, places }: ReturnType<typeof graphOf>): SymbolicFactor {
  const dissected = nestedDissection(graph, places);
  const vertices = postorder(dissected, eliminationTree(graph, dissected));
  const parent = eliminationTree(graph, vertices);
  const below = heightsBelow(graph, vertices, parent);
  const weights = vertices.map((v) => graph.weights[v]);

  const order = new Int32Array(firstRow[graph.size]);
  const firstColumn = new Int32Array(graph.size + 1);
  vertices.forEach((v, j) => {
    for (let i = 0; i < weights[j]; i++) order[firstColumn[j] + i] = firstRow[v] + i;
    firstColumn[j + 1] = firstColumn[j] + weights[j];
  });

  const rank = invertOrder(vertices);
  const seenBy = new Int32Array(graph.size).fill(-1);
  const found = new Int32Array(graph.size);
  // The patterns of the supernodes whose parent is still to come.
  const waiting: Int32Array[] = [];
  let entries = 0;
  let operations = 0;
  const supernodes = amalgamate(weights, parent, below).map(({ first, last, width }) => {
    let count = 0;
    const include = (i: number): void => {
      if (i > last && seenBy[i] !== last) seenBy[(found[count++] = i)] = last;
    };
    for (let j = first; j <= last; j++) {
      for (let k = graph.start[vertices[j]]; k < graph.start[vertices[j] + 1]; k++) {
        include(rank[graph.adjacent[k]]);
      }
    }
    for (let child; (child = waiting.at(-1)) && child[0] <= last; waiting.pop()) {
      child.forEach(include);
    }
    const under = found.slice(0, count).sort();
    if (count > 0) waiting.push(under);

    const height = below[last];
    const rows = new Int32Array(width + height);
    let filled = 0;
    while (filled < width) rows[filled] = firstColumn[first] + filled++;
    for (const i of under) {
      for (let row = firstColumn[i]; row < firstColumn[i + 1]; row++) rows[filled++] = row;
    }
    entries += width * (width / 2 + height);
    operations += ((width + height) ** 3 - height ** 3) / 3;
    return { width, rows };
  });
  return { order, supernodes, entries, operations };
}
