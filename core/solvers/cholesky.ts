/**
 * P A P' = L D L' for any sparse symmetric matrix, by the left-looking supernodal method (Ng and
 * Peyton 1993). There is no pivoting, so an indefinite matrix is factored as long as no pivot
 * vanishes, and the signs of D count its negative eigenvalues. The factor and its solves are the same
 * to the last bit on any number of threads.
 */
import { silentMonitor, type Monitor } from '../context';
import type { Engine } from '../kernels/engine';
import { layOutPanels, PANEL_WIDTH, type Panel } from './direct/panels';
import { shareAmongThreads, sweepWaves } from './direct/schedule';
import { analysePattern, invertOrder, type SymbolicFactor } from './direct/symbolic';
import type { LinearOperator } from './operator';
import { diagonalSlots, type SparsePattern } from './sparse';

export interface FactorReport {
  readonly negativePivots: number;
  /** The least |D_ii / A_ii|. Near the rounding error, the matrix is singular. */
  readonly smallestPivotRatio: number;
  /** The row of A where that is. */
  readonly weakestRow: number;
}

/** Rows of a shared panel per task; equal to SHARED_ROWS in `assembly/cholesky.ts`. */
const SHARED_ROWS = 128;
/** Right-hand sides that go through a panel while it is in the cache. */
const SIDES_PER_TASK = 8;

/** As an operator it applies the inverse of the matrix that was last factored. */
export class SparseCholesky implements LinearOperator {
  readonly size: number;
  private readonly panels: readonly Panel[];
  private readonly top: number[];
  private readonly subtrees: Int32Array;
  private readonly waves: Int32Array[];
  private readonly owed: Float64Array;
  private readonly diagonal: Int32Array;
  private readonly order: Int32Array;
  private readonly pivots: Float64Array;
  private readonly work: Float64Array;
  /** The addresses of the factor's arrays, in the order of `Factor` in `assembly/_panel.ts`. */
  private readonly plan: Int32Array;

  /**
   * @param pattern In the engine's memory, with both triangles and the whole diagonal.
   * @param symbolic From `analysePattern`; matrices with one pattern can share it.
   */
  constructor(
    private readonly engine: Engine,
    pattern: SparsePattern,
    symbolic: SymbolicFactor = analysePattern(pattern),
  ) {
    const layout = layOutPanels(symbolic);
    const { subtrees, top } = shareAmongThreads(layout.panels, engine.threads);
    this.size = pattern.rowCount;
    this.panels = layout.panels;
    this.top = top;
    this.subtrees = engine.i32From(subtrees);
    this.waves = sweepWaves(layout.panels, engine.threads).map((wave) => engine.i32From(wave));
    this.owed = engine.f64(this.waves.length > 0 ? layout.owedLength : 0);
    this.diagonal = diagonalSlots(pattern);
    this.order = engine.i32From(symbolic.order);
    this.pivots = engine.f64(this.size);
    this.work = engine.f64(this.size + 4);
    const scratchLength = 8 * Math.ceil((PANEL_WIDTH * (PANEL_WIDTH + 2) + this.size / 2) / 8);
    const arrays = [
      engine.i32From(layout.table),
      engine.i32From(layout.rows),
      engine.i32From(layout.updates),
      engine.f64(layout.dataLength),
      this.pivots,
      this.order,
      engine.i32From(invertOrder(symbolic.order)),
      pattern.rowStart,
      pattern.columns,
      engine.f64(scratchLength * engine.threads),
    ];
    const counts = [8 * scratchLength, this.size, this.panels.length];
    this.plan = engine.i32From([...arrays.map((array) => array.byteOffset), ...counts]);
  }

  /** @param values The matrix's entries, in the engine's memory. They are not needed afterwards. */
  factor(values: Float64Array, monitor: Monitor = silentMonitor): FactorReport {
    const { engine, plan, pivots, order } = this;
    engine.run('choleskySubtrees', this.subtrees.length / 2, plan, values, this.subtrees);
    for (const panel of this.top) {
      monitor.checkpoint();
      const tasks = Math.ceil(this.panels[panel].height / SHARED_ROWS);
      engine.run('choleskyGather', 1 + tasks, plan, values, panel);
      engine.run('choleskyDivide', tasks, plan, panel);
    }
    const report = { negativePivots: 0, smallestPivotRatio: Infinity, weakestRow: 0 };
    for (let i = 0; i < this.size; i++) {
      if (pivots[i] < 0) report.negativePivots++;
      const ratio = Math.abs(pivots[i] / values[this.diagonal[order[i]]]) || 0;
      if (ratio < report.smallestPivotRatio) {
        report.smallestPivotRatio = ratio;
        report.weakestRow = order[i];
      }
    }
    return report;
  }

  /** Overwrites x with A^-1 b; they may be the same array. */
  apply(b: Float64Array, x: Float64Array): void {
    const { engine, plan, waves, work } = this;
    if (waves.length === 0) return void engine.run('choleskySolve', 1, plan, b, x, work, 1, 1);
    engine.run('choleskyLoad', 1, plan, b, work);
    for (const wave of waves)
      engine.run('choleskyForward', wave.length / 2, plan, wave, work, this.owed);
    for (const wave of waves.toReversed())
      engine.run('choleskyBackward', wave.length / 2, plan, wave, work, x);
  }

  /** Like `apply`, for any number of right-hand sides laid end to end. */
  solveMany(b: Float64Array, x: Float64Array): void {
    const { engine, size } = this;
    if (size === 0) return;
    const count = b.length / size;
    const perTask = Math.min(SIDES_PER_TASK, Math.ceil(count / engine.threads));
    engine.scoped(() => {
      const work = engine.f64(engine.threads * perTask * (size + 4));
      engine.run(
        'choleskySolve',
        Math.ceil(count / perTask),
        this.plan,
        b,
        x,
        work,
        count,
        perTask,
      );
    });
  }
}
