/**
 * Consistent nodal loads: f_n = integral of N_n t over the true surface. Where the surface runs
 * through a sliver that was left out, the nearest cell's shape functions are extended to it, which
 * keeps the force and the moment exact.
 */
import { InputError } from '../../../errors';
import { nodeIndex, type Grid, type Patch, type Vec3 } from '../../../geometry/types';
import { addScaled } from '../../../geometry/vec3';
import type { SparseVector } from '../../model';
import type { Cells } from './cells';
import { forEachPiece, integrate, type Piece } from './quadrature';
import { tractionOf, type Sampler, type SurfaceLoad, type Traction } from './traction';

/** The share of a load's region that may find no material before the load is refused. */
const MOST_LOST = 0.02;
const ZERO: Vec3 = [0, 0, 0];

/** A patch cut into pieces, each with the cell that carries it. */
export interface Footprint {
  readonly dimension: number;
  readonly pieces: readonly { readonly piece: Piece; readonly cell: Vec3 }[];
}

export interface SampledFootprint extends Footprint {
  readonly sample: Sampler;
}

/** @param isLoose Whether a point is on a piece of the part that no support holds. */
export function footprintOf(
  patch: Patch,
  cells: Cells,
  isLoose: (point: Vec3) => boolean,
): SampledFootprint {
  const dimension = patch.cornersPerItem - 1;
  const pieces: { piece: Piece; cell: Vec3 }[] = [];
  let [total, loose, lost] = [0, 0, 0];
  forEachPiece(patch, cells.grid, (piece) => {
    let size = 0;
    integrate(piece, dimension, (_, weight) => (size += weight));
    total += size;
    const cell = cells.nearest(piece.centre);
    if (isLoose(addScaled(piece.centre, piece.normal, -1e-3))) loose += size;
    else if (cell) pieces.push({ piece, cell });
    else lost += size;
  });
  if (loose > MOST_LOST * total) {
    throw new InputError(
      'load-on-loose-piece',
      `${patch.label} acts on a piece of the part that no support holds. Join the piece to the rest or support it; if it hangs on something thinner than a cell, use a smaller "mesh.cellSize".`,
    );
  }
  if (pieces.length === 0 || lost > MOST_LOST * total) {
    throw new InputError(
      'load-misses-cells',
      `${patch.label} acts where the cells hold no material. Use a smaller "mesh.cellSize", or keep material under it.`,
    );
  }
  const { originMm, cellSizeMm } = cells.grid;
  const unit = cellSizeMm ** dimension;
  const sample: Sampler = (visit) => {
    for (const { piece } of pieces) {
      integrate(piece, dimension, (point, weight) =>
        visit(addScaled(originMm, point, cellSizeMm), unit * weight, piece.normal),
      );
    }
  };
  return { dimension, pieces, sample };
}

/** Forces in N by node number. */
export type NodalForces = Map<number, Vec3>;

export function nodalForces(
  load: SurfaceLoad,
  footprint: SampledFootprint,
  { grid }: Cells,
  label: string,
): NodalForces {
  const traction = tractionOf(load, footprint.sample, footprint.dimension === 2, label);
  return spreadTraction(traction, footprint, grid);
}

export function spreadTraction(
  traction: Traction,
  { pieces, dimension }: Footprint,
  grid: Grid,
): NodalForces {
  const unit = grid.cellSizeMm ** dimension;
  const toMm = (point: Vec3): Vec3 => addScaled(grid.originMm, point, grid.cellSizeMm);
  const forces: NodalForces = new Map();
  const shares = new Float64Array(8);
  const sums = new Float64Array(24);
  for (const { piece, cell } of pieces) {
    shares.fill(0);
    sums.fill(0);
    integrate(piece, dimension, (point, weight) => {
      const force = traction(toMm(point), piece.normal);
      const x = point[0] - cell[0];
      const y = point[1] - cell[1];
      const z = point[2] - cell[2];
      for (let c = 0; c < 8; c++) {
        const share = weight * (c & 1 ? x : 1 - x) * (c & 2 ? y : 1 - y) * (c & 4 ? z : 1 - z);
        shares[c] += Math.abs(share);
        for (let a = 0; a < 3; a++) sums[3 * c + a] += unit * share * force[a];
      }
    });
    for (let c = 0; c < 8; c++) {
      if (shares[c] === 0) continue;
      const node = nodeIndex(grid, cell[0] + (c & 1), cell[1] + ((c >> 1) & 1), cell[2] + (c >> 2));
      const sum = forces.get(node) ?? ZERO;
      forces.set(node, [sum[0] + sums[3 * c], sum[1] + sums[3 * c + 1], sum[2] + sums[3 * c + 2]]);
    }
  }
  return forces;
}

export function toSparseVector(loads: readonly NodalForces[]): SparseVector {
  const indices: number[] = [];
  const values: number[] = [];
  for (const [node, force] of loads.flatMap((forces) => [...forces])) {
    for (let a = 0; a < 3; a++) {
      if (force[a] === 0) continue;
      indices.push(3 * node + a);
      values.push(force[a]);
    }
  }
  return { indices: Int32Array.from(indices), values: Float64Array.from(values) };
}
