/**
 * The smoothers of Coniglio (2019), each as steps x += w M^-1 r, with K = L + D + L':
 *
 *   jacobi, chebyshev      M = D; Chebyshev's weights make it the multi-parameter Jacobi method
 *   sor                    M = D + w L before the coarse correction, and its transpose after;
 *                          with a w for each step it is the multi-parameter SOR method
 *   incomplete-cholesky    M = C C', with C in the pattern of L
 *   line-search-*          the direction of Jacobi or C C', with the w that leaves the least residual
 */
import { SolveError } from '../../errors';
import type { Engine } from '../../kernels/engine';
import { combine, dot, multiply } from '../../kernels/vectors';
import type { SolverSettings } from '../../study/solver';
import { jacobiEigenpairs } from '../jacobi-eigen';
import { diagonalSlots, sparseMultiply, type SparseMatrix } from '../sparse';

export type SmootherSettings = Pick<
  SolverSettings,
  'smoother' | 'sweeps' | 'relaxation' | 'weights'
>;

const LANCZOS_STEPS = 8;
/** Lanczos approaches the largest eigenvalue from below. */
const SAFETY = 1.1;
/** Chebyshev damps the eigenvalues from the largest down to this share of it. */
const DAMPED_FROM = 0.1;
const SOR_WEIGHT = 1.13;

export class Smoother {
  /** 1 / D. */
  readonly inverseDiagonal: Float64Array;
  /** An upper estimate for D^-1 K, after `update`. */
  largestEigenvalue = NaN;
  private readonly kind: NonNullable<SolverSettings['smoother']>;
  private readonly diagonal: Int32Array;
  /** The incomplete factor (D~ + L~) D~^-1 (D~ + L~)', in the matrix's pattern. */
  private readonly factor?: Float64Array;
  private readonly pivots: Float64Array;
  private readonly direction: Float64Array;
  private readonly image: Float64Array;
  private weights: number[] = [];

  /** @param matrix With sorted rows. */
  constructor(
    private readonly engine: Engine,
    private readonly matrix: SparseMatrix,
    private readonly settings: SmootherSettings,
  ) {
    this.kind = settings.smoother ?? 'chebyshev';
    this.diagonal = engine.i32From(diagonalSlots(matrix));
    [this.inverseDiagonal, this.pivots, this.direction, this.image] = [0, 1, 2, 3].map(() =>
      engine.f64(matrix.rowCount),
    );
    if (this.kind.endsWith('cholesky')) this.factor = engine.f64(matrix.values.length);
  }

  update(): void {
    const { matrix, diagonal, kind } = this;
    for (let i = 0; i < diagonal.length; i++)
      this.inverseDiagonal[i] = 1 / matrix.values[diagonal[i]];
    const jacobi = (r: Float64Array, out: Float64Array): void =>
      multiply(this.engine, out, r, this.inverseDiagonal);
    let top = (this.largestEigenvalue = this.estimateLargest(jacobi));
    if (this.factor) {
      this.factorIncompletely(this.factor);
      top = this.estimateLargest((r, out) => this.directionFor(r, out, false));
    }
    const { weights } = this.settings;
    const sweeps = weights?.length ?? this.settings.sweeps ?? (this.factor ? 1 : 2);
    this.weights = Array.from({ length: sweeps }, (_, k) => {
      const relaxation = weights?.[k] ?? this.settings.relaxation;
      if (kind === 'sor') return relaxation ?? SOR_WEIGHT;
      // A weight above 2 / top would magnify the error.
      if (kind !== 'chebyshev')
        return Math.min(relaxation ?? (this.factor ? 1 : 1.5 / top), 1.95 / top);
      const cosine = Math.cos((Math.PI * (k + 0.5)) / sweeps);
      return 2 / (top * (1 + DAMPED_FROM + (1 - DAMPED_FROM) * cosine));
    });
  }

  /** Improves x, whose residual is r. Before the coarse correction r is kept up to date. */
  smooth(x: Float64Array, r: Float64Array, after: boolean): void {
    const { engine, direction, image } = this;
    // Unequal SOR steps do not commute, and the cycle must be symmetric.
    const weights = after && this.kind === 'sor' ? this.weights.toReversed() : this.weights;
    const searches = this.kind.startsWith('line-search');
    weights.forEach((fixed, k) => {
      this.directionFor(r, direction, after, fixed);
      const last = after && k === weights.length - 1;
      if (searches || !last) sparseMultiply(engine, this.matrix, direction, image);
      const weight = searches ? dot(engine, r, image) / dot(engine, image, image) || 0 : fixed;
      combine(engine, x, 1, x, weight, direction);
      if (!last) combine(engine, r, 1, r, -weight, image);
    });
  }

  private directionFor(r: Float64Array, out: Float64Array, after: boolean, relaxation = 1): void {
    const { engine, diagonal, factor } = this;
    const { rowCount, rowStart, columns, values } = this.matrix;
    const substitute = (kernel: string, entries: Float64Array, weight: number): number =>
      engine.run(kernel, 1, rowCount, rowStart, diagonal, columns, entries, weight, out);
    if (factor) {
      out.set(r);
      substitute('multigridForward', factor, 1);
      multiply(engine, out, out, this.pivots);
      substitute('multigridBackward', factor, 1);
    } else if (this.kind === 'sor') {
      out.set(r);
      substitute(after ? 'multigridBackward' : 'multigridForward', values, relaxation);
    } else multiply(engine, out, r, this.inverseDiagonal);
  }

  /** Raises the diagonal until no pivot is negative (Manteuffel 1980). */
  private factorIncompletely(factor: Float64Array): void {
    const { rowCount, rowStart, columns, values } = this.matrix;
    for (let shift = 0; shift < 100; shift = 2 * shift || 0.01) {
      const arrays = [
        rowStart,
        this.diagonal,
        columns,
        values,
        factor,
        this.pivots,
        this.image.fill(0),
      ];
      if (this.engine.run('multigridIncompleteCholesky', 1, rowCount, ...arrays, shift) === 1)
        return;
    }
    throw new SolveError(
      'The incomplete Cholesky smoother broke down. Choose another "solver.smoother".',
    );
  }

  /** Of M^-1 K, from the tridiagonal matrix that a few conjugate gradient steps build. */
  private estimateLargest(precondition: (r: Float64Array, out: Float64Array) => void): number {
    const { engine, matrix, direction: z, image: q } = this;
    const tridiagonal: number[][] = [];
    engine.scoped(() => {
      const [r, p] = [engine.f64(matrix.rowCount), engine.f64(matrix.rowCount)];
      for (let i = 0; i < r.length; i++)
        r[i] =
          Math.imul(i + 1, 0x9e3779b1 ^ (i << 7)) / 2 ** 31 / Math.sqrt(this.inverseDiagonal[i]);
      for (let k = 0, last = Infinity, step = 1; k < Math.min(LANCZOS_STEPS, r.length); k++) {
        precondition(r, z);
        const rz = dot(engine, r, z);
        if (!(rz > 1e-24 * r.length)) break;
        const ratio = rz / last;
        combine(engine, p, 1, z, ratio, p);
        sparseMultiply(engine, matrix, p, q);
        const next = rz / dot(engine, p, q);
        tridiagonal.forEach((row, i) => row.push(i === k - 1 ? Math.sqrt(ratio) / step : 0));
        tridiagonal.push([...tridiagonal.map((row) => row[k]), 1 / next + ratio / step]);
        combine(engine, r, 1, r, -next, q);
        [last, step] = [rz, next];
      }
    });
    return SAFETY * (jacobiEigenpairs(tridiagonal).at(-1)?.value ?? 1);
  }
}
