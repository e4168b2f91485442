/** The exact solve on the coarsest level. */
import { SolveError } from '../../errors';
import type { Engine } from '../../kernels/engine';
import { SparseCholesky } from '../../solvers/cholesky';
import { analyseIfCheaper, type SymbolicFactor } from '../../solvers/direct/symbolic';
import { diagonalSlots, RowBuilder, toEngine, type SparseMatrix } from '../../solvers/sparse';
import { LINK_SIZE, type CoarseLevel } from './coarse-level';
import { EARLIER, LATER, PLACE, RECORD, SELF } from './coarse-nodes';

/**
 * Shares of the diagonal added until the factor is positive. Coarse shape functions can be all but
 * dependent on a sliver of material, and the levels carry 32-bit rounding.
 */
const SHIFTS = [1e-9, 1e-6, 1e-4, 1e-2];

/** A level's matrix, with rows 3 * (node - 1) + axis, and the analysis of its pattern. */
export interface DirectPlan {
  /** Each value is one more than the entry's index in the links, or 0 if it has none. */
  readonly sources: SparseMatrix;
  readonly symbolic: SymbolicFactor;
}

/** Where an entry lies in a block that is stored by its cyclic diagonals. */
const entryOf = (row: number, column: number): number => row + 3 * ((column - row + 3) % 3);

/** Undefined if one factorization would take more than `operations`. */
export function planDirectSolve(
  { nodes, firsts, coupling }: CoarseLevel,
  operations: number,
): DirectPlan | undefined {
  const { records, map, steps, count } = nodes;
  const size = 3 * (count - 1);
  const rows = new RowBuilder(size);
  const positions = new Float64Array(size);
  const coupledNodes = new Set([...(coupling?.dofs ?? [])].map((dof) => Math.floor(dof / 3)));
  const linkOf = (node: number, s: number): number => {
    let link = firsts[node];
    for (let bits = records[RECORD * node + EARLIER] & ((1 << s) - 1); bits; bits &= bits - 1)
      link++;
    return LINK_SIZE * link;
  };
  for (let node = 1; node < count; node++) {
    nodes.indicesOf(node, positions.subarray(3 * (node - 1)));
    const present = records[RECORD * node + EARLIER] | records[RECORD * node + LATER] | (1 << SELF);
    for (let axis = 0; axis < 3; axis++) {
      for (let s = 0; s < 27; s++) {
        if (!((present >> s) & 1)) continue;
        const other = map[records[RECORD * node + PLACE] + steps[s]];
        const block = other < node ? linkOf(node, s) : linkOf(other, 26 - s);
        for (let c = 0; c < 3; c++) {
          const source = 1 + block + (other < node ? entryOf(axis, c) : entryOf(c, axis));
          rows.add(3 * (other - 1) + c, other === node ? 0 : source);
        }
      }
      for (const other of coupledNodes.has(node) ? coupledNodes : []) {
        for (let c = 0; c < 3; c++) rows.add(3 * (other - 1) + c, 0);
      }
      rows.endRow();
    }
  }
  const sources = rows.finish();
  const rowPositions = Float64Array.from(
    { length: 3 * size },
    (_, at) => positions[3 * Math.floor(at / 9) + (at % 3)],
  );
  const symbolic = analyseIfCheaper(sources, operations, rowPositions);
  return symbolic && { sources, symbolic };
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
    { sources, symbolic }: DirectPlan,
  ) {
    this.diagonalBlocks = engine.f64(6 * level.nodes.count);
    this.matrix = toEngine(engine, sources);
    this.sources = engine.i32From(sources.values);
    this.diagonal = diagonalSlots(sources);
    this.factor = new SparseCholesky(engine, this.matrix, symbolic);
    this.vector = engine.f64(sources.rowCount);
    if (!level.coupling) return;
    const { dofs } = level.coupling;
    const dense = level.coupling.dense();
    const indexOf = new Map([...dofs].map((dof, i) => [dof - 3, i]));
    for (const [row, i] of indexOf) {
      for (let slot = sources.rowStart[row]; slot < sources.rowStart[row + 1]; slot++) {
        const j = indexOf.get(sources.columns[slot]);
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
    const plain = Float64Array.from(diagonal, (slot) => (values[slot] > 0 ? values[slot] : 1));
    for (const shift of SHIFTS) {
      diagonal.forEach((slot, row) => (values[slot] = plain[row] * (1 + shift)));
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
