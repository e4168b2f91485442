/** Weighted undirected graphs, as the fill-reducing order needs them. */
import type { SparsePattern } from '../sparse';

export interface Graph {
  readonly size: number;
  /** Vertex v has the neighbours from start[v] up to start[v + 1], itself not among them. */
  readonly start: Int32Array;
  readonly adjacent: Int32Array;
  readonly weights: Int32Array;
  /** 1 for each edge when absent. */
  readonly edgeWeights?: Int32Array;
}

export interface CompressedGraph {
  readonly graph: Graph;
  /** Vertex v is the rows from firstRow[v] to firstRow[v + 1]. */
  readonly firstRow: Int32Array;
}

function repeatsRowAbove({ rowStart, columns }: SparsePattern, row: number): boolean {
  const length = rowStart[row + 1] - rowStart[row];
  if (length !== rowStart[row] - rowStart[row - 1]) return false;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    if (columns[k] !== columns[k - length]) return false;
  }
  return true;
}

/**
 * The graph of a symmetric matrix, with each run of rows that have one pattern, such as the
 * unknowns of a node, as a single vertex.
 */
export function compressedGraph(pattern: SparsePattern): CompressedGraph {
  const { rowCount, rowStart, columns } = pattern;
  const vertexOf = new Int32Array(rowCount);
  const firstRow = new Int32Array(rowCount + 1);
  let size = 0;
  let bound = 0;
  for (let row = 0; row < rowCount; row++) {
    if (row === 0 || !repeatsRowAbove(pattern, row)) {
      firstRow[size++] = row;
      bound += rowStart[row + 1] - rowStart[row];
    }
    vertexOf[row] = size - 1;
  }
  firstRow[size] = rowCount;
  const start = new Int32Array(size + 1);
  const adjacent = new Int32Array(bound);
  const weights = new Int32Array(size);
  const seenBy = new Int32Array(size).fill(-1);
  for (let v = 0, count = 0; v < size; v++) {
    weights[v] = firstRow[v + 1] - firstRow[v];
    seenBy[v] = v;
    for (let k = rowStart[firstRow[v]]; k < rowStart[firstRow[v] + 1]; k++) {
      const other = vertexOf[columns[k]];
      if (seenBy[other] !== v) adjacent[count++] = other;
      seenBy[other] = v;
    }
    start[v + 1] = count;
  }
  return { graph: { size, start, adjacent, weights }, firstRow: firstRow.subarray(0, size + 1) };
}

/** The graph that `vertices` span. `local` is scratch space that holds -1 before and after. */
export function subgraph(graph: Graph, vertices: Int32Array, local: Int32Array): Graph {
  const size = vertices.length;
  let bound = 0;
  for (let i = 0; i < size; i++) {
    local[vertices[i]] = i;
    bound += graph.start[vertices[i] + 1] - graph.start[vertices[i]];
  }
  const store = new Int32Array(2 * size + 1 + bound);
  const start = store.subarray(0, size + 1);
  const weights = store.subarray(size + 1, 2 * size + 1);
  const adjacent = store.subarray(2 * size + 1);
  for (let i = 0, count = 0; i < size; i++) {
    const v = vertices[i];
    weights[i] = graph.weights[v];
    for (let k = graph.start[v], end = graph.start[v + 1]; k < end; k++) {
      const other = local[graph.adjacent[k]];
      if (other >= 0) adjacent[count++] = other;
    }
    start[i + 1] = count;
  }
  for (let i = 0; i < size; i++) local[vertices[i]] = -1;
  return { size, start, adjacent, weights };
}

/** A stride that visits every index below `size` once, in a scattered order. */
function scatteringStride(size: number): number {
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  let stride = Math.floor(0.618 * size) + 1;
  while (gcd(stride, size) !== 1) stride++;
  return stride;
}

/** Merges each vertex with the free neighbour to which it has the heaviest edge. */
export function coarsen(graph: Graph): { coarse: Graph; parent: Int32Array } {
  const { size, start, adjacent, weights, edgeWeights } = graph;
  const mate = new Int32Array(size).fill(-1);
  const stride = scatteringStride(size);
  for (let i = 0, v = 0; i < size; i++, v = (v + stride) % size) {
    if (mate[v] >= 0) continue;
    let best = v;
    let bestScore = 0;
    for (let k = start[v]; k < start[v + 1]; k++) {
      const other = adjacent[k];
      if (mate[other] >= 0) continue;
      const score = (edgeWeights ? edgeWeights[k] : 1) / weights[other];
      if (score > bestScore) {
        best = other;
        bestScore = score;
      }
    }
    mate[v] = best;
    mate[best] = v;
  }
  const parent = new Int32Array(size);
  let count = 0;
  for (let v = 0; v < size; v++) if (mate[v] >= v) parent[v] = parent[mate[v]] = count++;

  const coarse = {
    size: count,
    start: new Int32Array(count + 1),
    adjacent: new Int32Array(start[size]),
    weights: new Int32Array(count),
    edgeWeights: new Int32Array(start[size]),
  };
  const slotOf = new Int32Array(count).fill(-1);
  for (let v = 0, edges = 0; v < size; v++) {
    if (mate[v] < v) continue;
    const merged = parent[v];
    const first = edges;
    for (let member = v; ; member = mate[v]) {
      coarse.weights[merged] += weights[member];
      for (let k = start[member]; k < start[member + 1]; k++) {
        const other = parent[adjacent[k]];
        if (other === merged) continue;
        if (slotOf[other] < first) coarse.adjacent[(slotOf[other] = edges++)] = other;
        coarse.edgeWeights[slotOf[other]] += edgeWeights ? edgeWeights[k] : 1;
      }
      if (member === mate[v]) break;
    }
    coarse.start[merged + 1] = edges;
  }
  return { coarse, parent };
}

/** All vertices breadth first from `seed`, going on to other components when one is exhausted. */
export function breadthFirst({ size, start, adjacent }: Graph, seed: number): Int32Array {
  const order = new Int32Array(size);
  const seen = new Uint8Array(size);
  for (let head = 0, tail = 0, next = seed; head < size; head++) {
    if (head === tail) {
      while (seen[next]) next = (next + 1) % size;
      seen[(order[tail++] = next)] = 1;
    }
    for (let k = start[order[head]]; k < start[order[head] + 1]; k++) {
      if (!seen[adjacent[k]]) seen[(order[tail++] = adjacent[k])] = 1;
    }
  }
  return order;
}
