/** The exact solve on the coarsest level. */
import { SolveError } from '../../errors';
import type { Engine } from '../../kernels/engine';
import { SparseCholesky } from '../../solvers/cholesky';
import {
  analysePattern,
  leastOperations,
  type SymbolicFactor,
} from '../../solvers/direct/symbolic';
import { diagonalSlots, RowBuilder, type SparseMatrix } from '../../solvers/sparse';
import { LINK_SIZE, type CoarseLevel } from './coarse-level';
import { EARLIER, LATER, PLACE, RECORD, SELF } from './coarse-nodes';

/**
 * Shares of the diagonal added until the factor is positive. Coarse shape functions can be all but
 * dependent on a sliver of material, and the levels carry 32-bit rounding.
 */
const SHIFTS = [1e-9, 1e-6, 1e-4, 1e-2];

/** The pattern of a level's blocks, with rows node - 1, and the analysis of its matrix. */
export interface DirectPlan {
  /**
   * Each value is one more than the place of the block in the links, negated if the link is its
   * transpose, or 0 if it has none.
   */
  readonly blocks: SparseMatrix;
  readonly symbolic: SymbolicFactor;
}

/** Where an entry lies in a block that is stored by its cyclic diagonals. */
const entryOf = (row: number, column: number): number => row + 3 * ((column - row + 3) % 3);

/** Undefined if one factorization would take more than `operations`. */
export function planDirectSolve(
  { nodes, firsts, coupling }: CoarseLevel,
  operations: number,
): DirectPlan | undefined {
  if (leastOperations(3 * nodes.narrowestSection()) > operations) return undefined;
  const { records, map, steps, count } = nodes;
  const rows = new RowBuilder(count - 1);
  const positions = new Float64Array(3 * (count - 1));
  const coupledNodes = new Set([...(coupling?.dofs ?? [])].map((dof) => Math.floor(dof / 3)));
  const linkOf = (node: number, s: number): number => {
    let link = firsts[node];
    for (let bits = records[RECORD * node + EARLIER] & ((1 << s) - 1); bits; bits &= bits - 1)
      link++;
    return 1 + LINK_SIZE * link;
  };
  for (let node = 1; node < count; node++) {
    nodes.indicesOf(node, positions.subarray(3 * (node - 1)));
    const present = records[RECORD * node + EARLIER] | records[RECORD * node + LATER] | (1 << SELF);
    for (let s = 0; s < 27; s++) {
      if (!((present >> s) & 1)) continue;
      const other = map[records[RECORD * node + PLACE] + steps[s]];
      rows.add(
        other - 1,
        other < node ? linkOf(node, s) : other > node ? -linkOf(other, 26 - s) : 0,
      );
    }
    if (coupledNodes.has(node)) for (const other of coupledNodes) rows.add(other - 1, 0);
    rows.endRow();
  }
  const blocks = rows.finish();
  const symbolic = analysePattern(blocks, positions, 3);
  return symbolic.operations <= operations ? { blocks, symbolic } : undefined;
}

/**
 * The level's matrix, with rows 3 * (node - 1) + axis, and for each of its entries one more than
 * that entry's index in the links, or 0 if it has none.
 */
function spelledOut(
  engine: Engine,
  blocks: SparseMatrix,
): { matrix: SparseMatrix; sources: Int32Array } {
  const [size, entries] = [3 * blocks.rowCount, 9 * blocks.columns.length];
  const rowStart = engine.i32(size + 1);
  const columns = engine.i32(entries);
  const sources = engine.i32(entries);
  for (let row = 0, at = 0; row < size; rowStart[++row] = at) {
    const node = Math.floor(row / 3);
    for (let k = blocks.rowStart[node]; k < blocks.rowStart[node + 1]; k++) {
      const link = blocks.values[k];
      for (let c = 0; c < 3; c++, at++) {
        columns[at] = 3 * blocks.columns[k] + c;
        if (link > 0) sources[at] = link + entryOf(row % 3, c);
        else if (link < 0) sources[at] = entryOf(c, row % 3) - link;
      }
    }
  }
  const values = engine.f64(entries);
  return { matrix: { rowCount: size, columnCount: size, rowStart, columns, values }, sources };
}

export class CoarsestSolver {
  /** Each node's diagonal block in 64 bits, from `levelBalance`. */
  readonly diagonalBlocks: Float64Array;
  private readonly matrix: SparseMatrix;
  private readonly sources: Int32Array;
  private readonly diagonal: Int32Array;
  private readonly factor: SparseCholesky;
  private readonly vector: Float64Array;
  private readonly coupled: { slots: number[]; values: number[] } = { slots: [], values: [] };

  constructor(
    private readonly engine: Engine,
    private readonly level: CoarseLevel,
    { blocks, symbolic }: DirectPlan,
  ) {
    this.diagonalBlocks = engine.f64(6 * level.nodes.count);
    const { matrix, sources } = spelledOut(engine, blocks);
    this.matrix = matrix;
    this.sources = sources;
    this.diagonal = diagonalSlots(matrix);
    this.factor = new SparseCholesky(engine, matrix, symbolic);
    this.vector = engine.f64(matrix.rowCount);
    if (!level.coupling) return;
    const { dofs } = level.coupling;
    const dense = level.coupling.dense();
    const indexOf = new Map([...dofs].map((dof, i) => [dof - 3, i]));
    for (const [row, i] of indexOf) {
      for (let slot = matrix.rowStart[row]; slot < matrix.rowStart[row + 1]; slot++) {
        const j = indexOf.get(matrix.columns[slot]);
        if (j === undefined) continue;
        this.coupled.slots.push(slot);
        this.coupled.values.push(dense[i * dofs.length + j]);
      }
    }
  }

  /** @param scale From N/mm to the level's units. */
  refactor(scale: number): void {
    const { diagonal, diagonalBlocks, coupled, sources } = this;
    const { values } = this.matrix;
    this.engine.runOver('levelGatherLinks', values.length, sources, this.level.links, values);
    for (let row = 0; row < diagonal.length; row++) {
      const first = diagonal[row] - (row % 3);
      const block = 2 * (row - (row % 3) + 3);
      for (let c = 0; c < 3; c++) {
        values[first + c] =
          diagonalBlocks[block + Math.min(entryOf(row % 3, c), entryOf(c, row % 3))];
      }
    }
    coupled.slots.forEach((slot, i) => (values[slot] += scale * coupled.values[i]));
    // An axis whose fine nodes are all held has an empty row, and is never loaded.
    const plain = new Float64Array(diagonal.length);
    for (let row = 0; row < diagonal.length; row++)
      plain[row] = values[diagonal[row]] > 0 ? values[diagonal[row]] : 1;
    for (const shift of SHIFTS) {
      for (let row = 0; row < diagonal.length; row++)
        values[diagonal[row]] = plain[row] * (1 + shift);
      const { negativePivots, smallestPivotRatio } = this.factor.factor(values);
      if (negativePivots === 0 && smallestPivotRatio > shift / 2) return;
    }
    throw new SolveError('The stiffness is not positive. Check the material and any superelement.');
  }

  /** x = A^-1 b on the level. */
  solve(): void {
    const { vector, engine } = this;
    const { b, x, nodes } = this.level;
    engine.run('levelWiden', 1, nodes.count, b, vector);
    this.factor.apply(vector, vector);
    engine.run('levelNarrow', 1, nodes.count, vector, x);
  }
}
