/**
 * How a mesh's triangles join. Half-edge h runs from corner h to the next corner of triangle
 * floor(h / 3).
 */
import type { TriangleMesh } from './types';

export const nextHalfEdge = (h: number): number => (h % 3 === 2 ? h - 2 : h + 1);

export const triangleOf = (h: number): number => Math.floor(h / 3);

/** Calls `visit` once for each edge with the half-edges along it; that array is reused. */
export function forEachEdge(mesh: TriangleMesh, visit: (halfEdges: number[]) => void): void {
  const { triangles } = mesh;
  const vertexCount = mesh.positions.length / 3;
  const low = (h: number): number => Math.min(triangles[h], triangles[nextHalfEdge(h)]);
  const high = (h: number): number => Math.max(triangles[h], triangles[nextHalfEdge(h)]);
  const firstAtLow = new Int32Array(vertexCount).fill(-1);
  const firstAtHigh = new Int32Array(vertexCount).fill(-1);
  const link = new Int32Array(triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    link[h] = firstAtLow[low(h)];
    firstAtLow[low(h)] = h;
  }
  const ends: number[] = [];
  const group: number[] = [];
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    let endCount = 0;
    for (let h = firstAtLow[vertex]; h >= 0;) {
      const following = link[h];
      const end = high(h);
      if (firstAtHigh[end] < 0) ends[endCount++] = end;
      link[h] = firstAtHigh[end];
      firstAtHigh[end] = h;
      h = following;
    }
    for (let e = 0; e < endCount; e++) {
      let size = 0;
      for (let h = firstAtHigh[ends[e]]; h >= 0; h = link[h]) group[size++] = h;
      if (group.length !== size) group.length = size;
      firstAtHigh[ends[e]] = -1;
      visit(group);
    }
  }
}

/** For each half-edge, the other one along its edge; -1 unless there are exactly two. */
export function matesOf(mesh: TriangleMesh): Int32Array {
  const { triangles } = mesh;
  const mates = new Int32Array(triangles.length).fill(-1);
  const vertexCount = mesh.positions.length / 3;
  const first = new Int32Array(vertexCount).fill(-1);
  const link = new Int32Array(triangles.length);
  const highs = new Int32Array(triangles.length);
  for (let h = 0; h < triangles.length; h++) {
    const from = triangles[h];
    const to = triangles[nextHalfEdge(h)];
    const low = from < to ? from : to;
    highs[h] = from + to - low;
    link[h] = first[low];
    first[low] = h;
  }
  // For the edges of one vertex, by their other end: how many half-edges, and the sum of those.
  const counts = new Int32Array(vertexCount);
  const sums = new Int32Array(vertexCount);
  for (let vertex = 0; vertex < vertexCount; vertex++) {
    for (let h = first[vertex]; h >= 0; h = link[h]) {
      counts[highs[h]]++;
      sums[highs[h]] += h;
    }
    for (let h = first[vertex]; h >= 0; h = link[h]) {
      if (counts[highs[h]] === 2) mates[h] = sums[highs[h]] - h;
    }
    for (let h = first[vertex]; h >= 0; h = link[h]) counts[highs[h]] = sums[highs[h]] = 0;
  }
  return mates;
}

export interface EdgeFaults {
  /** Edges of one triangle. */
  open: number;
  /** Edges of three triangles or more. */
  nonManifold: number;
  /** Edges whose two triangles face opposite ways. */
  misoriented: number;
}

export function edgeFaults(mesh: TriangleMesh): EdgeFaults {
  const faults = { open: 0, nonManifold: 0, misoriented: 0 };
  forEachEdge(mesh, (along) => {
    if (along.length === 1) faults.open++;
    else if (along.length > 2) faults.nonManifold++;
    else if (mesh.triangles[along[0]] === mesh.triangles[along[1]]) faults.misoriented++;
  });
  return faults;
}

/** Whether every edge has two triangles that face the same way. */
export function isClosed(mesh: TriangleMesh): boolean {
  const { triangles } = mesh;
  return matesOf(mesh).every((mate, h) => mate >= 0 && triangles[mate] !== triangles[h]);
}

/** Numbers the pieces of the mesh that hang together by edges of two triangles. */
export function shellsOf(mesh: TriangleMesh): { shellOf: Int32Array; count: number } {
  const mates = matesOf(mesh);
  const shellOf = new Int32Array(mates.length / 3).fill(-1);
  let count = 0;
  for (let seed = 0; seed < shellOf.length; seed++) {
    if (shellOf[seed] >= 0) continue;
    shellOf[seed] = count;
    for (const stack = [seed]; stack.length > 0;) {
      const t = stack.pop() as number;
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        if (mates[h] < 0 || shellOf[triangleOf(mates[h])] >= 0) continue;
        shellOf[triangleOf(mates[h])] = count;
        stack.push(triangleOf(mates[h]));
      }
    }
    count++;
  }
  return { shellOf, count };
}
