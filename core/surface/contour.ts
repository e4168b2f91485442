/**
 * The surface of the region where a nodal field is at least a level, by the hexahedron table.
 * It is capped on the grid's box, and is closed, manifold and outward when no value is NaN.
 * Cells with a NaN corner are left out.
 */
import { nodeIndex, type Grid, type TriangleMesh } from '../geometry/types';
import { CENTRE, FIRST_CUT, HEX_EDGES, hexEntry } from './tables/hexahedron';

/** Vertices that a node owns: the cuts on its edges along +x, +y and +z, and the node itself. */
const SLOTS = 4;

/** @param margin The least share of an edge between a cut and a node, so no triangle vanishes. */
export function contourGrid(
  grid: Grid,
  values: Float32Array | Float64Array,
  level: number,
  margin: number = 0.02,
): TriangleMesh {
  const { nx, ny, nz, cellSizeMm, originMm } = grid;
  const [row, layer] = [nx + 1, (nx + 1) * (ny + 1)];
  const cornerOffsets = [0, 1, row, row + 1, layer, layer + 1, layer + row, layer + row + 1];
  const positions: number[] = [];
  const triangles: number[] = [];
  // Vertex numbers for the two layers of nodes around the present slab of cells.
  const known = new Int32Array(2 * layer * SLOTS).fill(-1);

  function vertex(i: number, j: number, k: number, point: number): number {
    const corner = point < FIRST_CUT ? point : HEX_EDGES[point - FIRST_CUT][0];
    const axis = point < FIRST_CUT ? 3 : HEX_EDGES[point - FIRST_CUT][1];
    const x = i + (corner & 1);
    const y = j + ((corner >> 1) & 1);
    const z = k + (corner >> 2);
    const slot = SLOTS * (x + row * y + layer * (z & 1)) + axis;
    if (known[slot] >= 0) return known[slot];
    let t = 0;
    if (axis < 3) {
      const node = nodeIndex(grid, x, y, z);
      t = (level - values[node]) / (values[node + cornerOffsets[1 << axis]] - values[node]);
      t = Math.min(Math.max(t, margin), 1 - margin);
    }
    known[slot] = positions.length / 3;
    positions.push(
      originMm[0] + cellSizeMm * (axis === 0 ? x + t : x),
      originMm[1] + cellSizeMm * (axis === 1 ? y + t : y),
      originMm[2] + cellSizeMm * (axis === 2 ? z + t : z),
    );
    return known[slot];
  }

  function emit(i: number, j: number, k: number, points: readonly number[]): void {
    let centre = -1;
    if (points.includes(CENTRE)) {
      const rim = points.filter((_, at) => at % 3 === 0 && points[at + 2] === CENTRE);
      const around = rim.map((point) => vertex(i, j, k, point));
      centre = positions.length / 3;
      for (let axis = 0; axis < 3; axis++) {
        positions.push(around.reduce((sum, v) => sum + positions[3 * v + axis], 0) / rim.length);
      }
    }
    for (const point of points) triangles.push(point === CENTRE ? centre : vertex(i, j, k, point));
  }

  for (let k = 0; k < nz; k++) {
    const upper = ((k + 1) & 1) * layer * SLOTS;
    known.fill(-1, upper, upper + layer * SLOTS);
    for (let j = 0; j < ny; j++) {
      for (let i = 0, node = nodeIndex(grid, 0, j, k); i < nx; i++, node++) {
        let state = 0;
        let sum = 0;
        for (let corner = 0; corner < 8; corner++) {
          const value = values[node + cornerOffsets[corner]];
          if (value >= level) state |= 1 << corner;
          sum += value;
        }
        if (state === 0 || Number.isNaN(sum)) continue;
        const { cut, joined, caps } = hexEntry(state);
        if (state < 255) emit(i, j, k, joined && sum >= 8 * level ? joined : cut);
        if (i === 0) emit(i, j, k, caps[0]);
        if (i === nx - 1) emit(i, j, k, caps[1]);
        if (j === 0) emit(i, j, k, caps[2]);
        if (j === ny - 1) emit(i, j, k, caps[3]);
        if (k === 0) emit(i, j, k, caps[4]);
        if (k === nz - 1) emit(i, j, k, caps[5]);
      }
    }
  }
  return { positions: new Float64Array(positions), triangles: new Uint32Array(triangles) };
}
