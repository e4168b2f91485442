/**
 * Conjugate gradients on the voxel grid. The product, the residual and the answer have 64 bits;
 * the multigrid cycle and the search direction have 32, which affects only the rate.
 */
import type { Monitor } from '../../context';
import { SolveError } from '../../errors';
import type { Engine } from '../../kernels/engine';
import { combine, dot } from '../../kernels/vectors';
import type { SolveReport } from '../../solvers/operator';
import { sparseDot } from '../loads';
import type { SparseVector } from '../model';
import type { Coupling } from './coupling';
import { Cycle, inLanes } from './cycle';
import type { GridLayout } from './layout';

const MAX_ITERATIONS = 2000;
/** The steps whose gain in energy stands for the error that was left before them. A rough solve takes one. */
const energyWindow = (tolerance: number): number => (tolerance < 1e-3 ? 3 : 1);
/** Keeps the cycle clear of underflow. Raising it to a void's stiffness would double the iterations. */
const SMALLEST_SCALE = 1e-12;

/** A 64-bit vector in blocks; see `assembly/grid-vectors.ts`. */
type Halves = readonly [Float64Array, Float64Array];

function addAt(vector: Halves, dof: number, value: number): void {
  const node = Math.floor(dof / 3);
  vector[(node >> 1) & 1][6 * (node >> 2) + 2 * (dof % 3) + (node & 1)] += value;
}

const asDoubles = (array: Float32Array): Float64Array =>
  new Float64Array(array.buffer, array.byteOffset, array.length / 2);

export class GridSolver {
  /** The cell's constants, two lanes each. */
  readonly constants: Float64Array;
  private readonly cycle: Cycle;
  private readonly scales: Float64Array;
  /** K p, in the cycle's two working vectors. */
  private readonly q: Halves;
  private cautious = false;

  constructor(
    private readonly engine: Engine,
    private readonly layout: GridLayout,
    fill: Float32Array,
    constants: readonly number[],
    private readonly monitor: Pick<Monitor, 'checkpoint'>,
    coupling?: Coupling,
  ) {
    this.constants = engine.f64From(inLanes(constants, 2));
    this.cycle = new Cycle(engine, layout, fill, constants, coupling);
    this.scales = engine.f64(layout.slotCount);
    this.q = [asDoubles(this.cycle.x), asDoubles(this.cycle.spare)];
  }

  setStiffness(stiffness: Float64Array, volumes: Float64Array): void {
    const { engine, layout, cycle } = this;
    const count = layout.elementCount;
    const largest = engine.maxOver('designLargest', count, stiffness, 1);
    const perVolume = layout.grid.cellSizeMm ** -3;
    engine.runOver(
      'gridSetScales',
      count,
      layout.header,
      stiffness,
      volumes,
      perVolume,
      this.scales,
      cycle.scales,
      1 / largest,
      SMALLEST_SCALE,
    );
    cycle.rebuild(largest);
    this.cautious = false;
  }

  /**
   * Ends when the residual is within `tolerance` of the load, or else when the energy of the error,
   * as Hestenes and Stiefel (1952) estimate it, is within `energyTolerance` of f.u.
   */
  solve(
    f: Float64Array | SparseVector,
    u: Float64Array,
    tolerance: number,
    energyTolerance: number,
  ): SolveReport {
    // The residual and the direction live only during a solve, so the design step reuses their room.
    return this.engine.scoped(() => this.iterate(f, u, tolerance, energyTolerance));
  }

  private iterate(
    f: Float64Array | SparseVector,
    u: Float64Array,
    tolerance: number,
    energyTolerance: number,
  ): SolveReport {
    const { engine, layout } = this;
    const { r, norm: loadNorm } = this.load(f);
    const p = engine.f32(3 * layout.nodeCount);
    if (loadNorm === 0) {
      u.fill(0);
      return { iterations: 0, relativeResidual: 0 };
    }
    engine.runOver('gridZeroHeld', layout.nodeCount, layout.held, u);
    this.multiplyNodal(u);
    let relativeResidual = this.step(r, 1, loadNorm);
    // u lags one step behind, because its update shares a pass with that of p.
    let [alpha, lastRz, iterations] = [0, Infinity, 0];
    const work = (): number => (f instanceof Float64Array ? dot(engine, f, u) : sparseDot(f, u));
    const gains: number[] = [];
    const window = energyWindow(energyTolerance);
    const closeInEnergy = (): boolean =>
      energyTolerance > 0 &&
      gains.length >= window &&
      gains.slice(-window).reduce((sum, gain) => sum + Math.abs(gain), 0) <=
        energyTolerance * work();
    while (!(relativeResidual <= tolerance) && !closeInEnergy()) {
      this.monitor.checkpoint();
      if (iterations++ === MAX_ITERATIONS || Number.isNaN(relativeResidual)) {
        throw new SolveError(
          `The solver did not converge (residual ${relativeResidual.toExponential(1)} of the load after ` +
            `${iterations - 1} iterations). Check that every piece of the part is supported, and try ` +
            'smaller cells if it hangs together by only an edge or a corner.',
        );
      }
      const { z, bDotZ } = this.cycle.run();
      if (bDotZ <= 0 && !this.cautious) {
        // The smoother's steps were too long for this design. Start again from here with safe ones.
        this.cycle.prepareSmoother((this.cautious = true));
        this.step(r, 0, loadNorm);
        lastRz = Infinity;
        continue;
      }
      engine.runOver('gridAdvance', layout.nodeCount, u, p, z, alpha, bDotZ / lastRz);
      lastRz = bDotZ;
      alpha = (bDotZ * loadNorm) / this.multiplyDirection(p);
      gains.push(alpha * bDotZ * loadNorm);
      relativeResidual = this.step(r, alpha, loadNorm);
    }
    if (alpha !== 0) engine.runOver('gridAdvance', layout.nodeCount, u, p, p, alpha, 0);
    if (relativeResidual > tolerance) {
      // The best multiple of u makes the error in f.u of second order.
      const along = work();
      const energy = along - engine.runOver('gridDotBlocks', layout.nodeCount, ...r, u);
      combine(engine, u, along / energy, u, 0, u);
    }
    return { iterations, relativeResidual };
  }

  multiply(u: Float64Array, out: Float64Array): void {
    this.multiplyNodal(u);
    this.engine.runOver('gridAddBlocks', this.layout.nodeCount, ...this.q, this.engine.clear(out));
  }

  precondition(f: Float64Array, out: Float64Array): void {
    const { engine, layout, cycle } = this;
    engine.scoped(() => {
      const { r, norm } = this.load(f);
      engine.clear(out);
      if (norm === 0) return;
      // The safe steps make sure that the result is positive definite for every caller.
      if (!this.cautious) cycle.prepareSmoother((this.cautious = true));
      this.step(r, 0, norm);
      const { z } = cycle.run();
      engine.runOver('gridAdvance', layout.nodeCount, out, z, z, norm * cycle.scale, 0);
    });
  }

  /** Allocates r = f. */
  private load(f: Float64Array | SparseVector): { r: Halves; norm: number } {
    const { engine, layout } = this;
    const r: Halves = [engine.f64(1.5 * layout.nodeCount), engine.f64(1.5 * layout.nodeCount)];
    if (f instanceof Float64Array) {
      const square = engine.runOver('gridLoadBlocks', layout.nodeCount, layout.held, f, ...r);
      return { r, norm: Math.sqrt(square) };
    }
    f.indices.forEach((dof, i) => {
      if (!((layout.held[Math.floor(dof / 3)] >> (dof % 3)) & 1)) addAt(r, dof, f.values[i]);
    });
    return { r, norm: Math.sqrt(dot(engine, r[0], r[0]) + dot(engine, r[1], r[1])) };
  }

  /** r -= alpha q, and readies the cycle for r / norm. Returns |r| / norm. */
  private step(r: Halves, alpha: number, norm: number): number {
    const { b, inverse, weights } = this.cycle;
    // With alpha = 0, q holds whatever the cycle left, which need not be a number.
    if (alpha === 0) for (const half of this.q) this.engine.clear(half);
    const square = this.engine.runOver(
      'gridStep',
      this.layout.nodeCount,
      ...r,
      ...this.q,
      b,
      inverse,
      weights[0],
      alpha,
      1 / norm,
    );
    return Math.sqrt(square) / norm;
  }

  /** q = K u */
  private multiplyNodal(u: Float64Array): void {
    const { layout, q } = this;
    const { coupled } = this.cycle;
    this.engine.run(
      'gridNodalProduct',
      layout.productTasks,
      layout.header,
      this.scales,
      this.constants,
      u,
      ...q,
    );
    if (!coupled) return;
    const { coupling, x, y } = coupled;
    coupling.dofs.forEach((dof, i) => (x[i] = u[dof]));
    coupling.apply(x, y, true);
    coupling.dofs.forEach((dof, i) => addAt(q, dof, y[i]));
  }

  /** q = K p; returns p.q. */
  private multiplyDirection(p: Float32Array): number {
    const { engine, layout, q } = this;
    const { coupled } = this.cycle;
    engine.run(
      'gridProduct',
      layout.productTasks,
      layout.header,
      this.scales,
      this.constants,
      p,
      ...q,
    );
    let energy = engine.runOver('gridSum', layout.rowSums.length, layout.rowSums);
    coupled?.multiply(p, true);
    coupled?.coupling.dofs.forEach((dof, i) => {
      addAt(q, dof, coupled.y[i]);
      energy += coupled.x[i] * coupled.y[i];
    });
    return energy;
  }
}
