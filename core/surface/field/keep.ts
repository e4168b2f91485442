/** The keep regions of a part as nodal fields, made from true geometry and not from cells. */
import { paddedPatches } from '../../geometry/patches';
import {
  nodeCount,
  type Grid,
  type Part,
  type Patch,
  type TriangleMesh,
} from '../../geometry/types';
import { volumeFractions } from '../../geometry/voxelize';
import { BAND, lowerToDistance } from './distance';
import { extendField } from './extend';

/** In cells. A thinner pad could pass between the nodes. */
const THINNEST_PAD = 0.9;
/** In cells: how far the cells of a keep body show in the optimizer's field. */
const IMPRINT = 1;

/** Segments and points become triangles with repeated vertices. */
export function patchMesh({ corners, cornersPerItem }: Patch): TriangleMesh {
  const triangles = Uint32Array.from(
    { length: corners.length / cornersPerItem },
    (_, at) => cornersPerItem * Math.floor(at / 3) + Math.min(at % 3, cornersPerItem - 1),
  );
  return { positions: corners, triangles };
}

/** The share of the cube around each node that is inside a solid. */
export function nodeShares(grid: Grid, solid: TriangleMesh): Float32Array {
  const [x, y, z] = grid.originMm.map((origin) => origin - grid.cellSizeMm / 2);
  const { nx, ny, nz, cellSizeMm } = grid;
  const dual: Grid = { nx: nx + 1, ny: ny + 1, nz: nz + 1, cellSizeMm, originMm: [x, y, z] };
  return volumeFractions(solid, dual);
}

/** How deep each node lies in the pads kept under supports and loads, in cells; -BAND far away. */
export function padDepths(grid: Grid, part: Part): Float32Array {
  const outside = new Float32Array(nodeCount(grid)).fill(BAND);
  for (const patch of paddedPatches(part)) {
    const depth = Math.max(patch.keepDepthMm / grid.cellSizeMm, THINNEST_PAD);
    // Contouring between nodes cuts inside a round offset by up to this much.
    const sagitta = 1 / (4 * depth);
    lowerToDistance(grid, patchMesh(patch), depth + sagitta, outside);
  }
  for (let node = 0; node < outside.length; node++) outside[node] = -outside[node];
  return outside;
}

/**
 * Replaces the field on and just around a keep body by its continuation from outside. Members then
 * run into the body, and elsewhere its true faces lie bare instead of under a ragged skin of cells.
 */
export function clearImprint(
  grid: Grid,
  values: Float32Array,
  body: TriangleMesh,
  shares: Float32Array,
): void {
  const distance = new Float32Array(values.length).fill(IMPRINT);
  lowerToDistance(grid, body, 0, distance);
  const original = values.slice();
  const covered = (node: number): boolean => distance[node] < IMPRINT || shares[node] > 0.5;
  for (let node = 0; node < values.length; node++) if (covered(node)) values[node] = NaN;
  extendField(grid, values, IMPRINT + BAND, (node) => !Number.isNaN(original[node]));
  for (let node = 0; node < values.length; node++) {
    if (Number.isNaN(values[node])) values[node] = original[node];
  }
}
