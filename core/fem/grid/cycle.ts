/**
 * The multigrid cycle that preconditions the grid's conjugate gradients, in 32 bits: Chebyshev
 * smoothing on the matrix-free fine grid, around a correction from the coarse levels.
 */
import type { Engine } from '../../kernels/engine';
import { cellMatrix, cellSpectrum, type CellSpectrum } from './cell';
import { PlacedCoupling, type Coupling } from './coupling';
import { Hierarchy } from './hierarchy';
import type { GridLayout } from './layout';

/** Fine nodes per task of a transfer between the grid and the first level. */
const TRANSFER_NODES = 8192;
/** The smoother's steps before and after the correction, and the lowest eigenvalue that they aim at. */
const STEPS = 2;
const LOW = 0.2;
/** On the estimate of the largest eigenvalue. */
const MARGIN = 1.05;

/** Where a node's value lies in a 32-bit vector of blocks. */
const placeInBlocks = (node: number, axis: number): number =>
  12 * (node >> 2) + 4 * axis + (node & 3);

/** Each constant, in every lane of a SIMD value. */
export const inLanes = (constants: readonly number[], lanes: number): number[] =>
  constants.flatMap((constant) => Array<number>(lanes).fill(constant));

export class Cycle {
  /** The load. */
  readonly b: Float32Array;
  /** The two vectors that the cycle works in; between cycles they are free for other use. */
  readonly x: Float32Array;
  readonly spare: Float32Array;
  /** The cells' factors by slot, at most 1. */
  readonly scales: Float32Array;
  /** The smoother's 1 / D by node, and for each of its steps the weights of the three axes. */
  readonly inverse: Float32Array;
  readonly weights: readonly Float32Array[];
  readonly coupled?: PlacedCoupling;
  private readonly constants: Float32Array;
  private readonly spectrum: CellSpectrum;
  private readonly hierarchy: Hierarchy;
  /** The size of the cell's constants in N/mm, by which they are divided. */
  private readonly unit: number;
  /** From N/mm to the cycle's units. */
  scale = 1;

  constructor(
    private readonly engine: Engine,
    private readonly layout: GridLayout,
    fill: Float32Array,
    constants: readonly number[],
    coupling?: Coupling,
  ) {
    this.unit = Math.max(...constants);
    const normalized = constants.map((constant) => constant / this.unit);
    this.constants = engine.f32(4 * constants.length);
    this.constants.set(inLanes(normalized, 4));
    this.spectrum = cellSpectrum(normalized);
    [this.b, this.x, this.spare] = [0, 1, 2].map(() => engine.f32(3 * layout.nodeCount));
    this.scales = engine.f32(layout.slotCount);
    this.inverse = engine.f32(layout.nodeCount);
    this.weights = Array.from({ length: STEPS }, (_, step) => {
      const root = (1 + LOW) / 2 + ((1 - LOW) / 2) * Math.cos((Math.PI * (step + 0.5)) / STEPS);
      const weights = engine.f32(3);
      weights.set(this.spectrum.diagonal.map((entry) => 1 / (root * entry)));
      return weights;
    });
    this.coupled = coupling && new PlacedCoupling(engine, coupling, placeInBlocks);
    this.hierarchy = new Hierarchy(
      engine,
      layout,
      { ...layout.grid, cells: fill },
      cellMatrix(normalized),
      coupling,
    );
  }

  /** Follows a change of `scales`, which are the true factors divided by `largest`. */
  rebuild(largest: number): void {
    this.scale = 1 / (this.unit * largest);
    this.hierarchy.rebuild(this.scales, this.scale);
    this.prepareSmoother(false);
  }

  /**
   * Scales D so that the eigenvalues of D^-1 K are at most 1. They are largest at a cell that
   * stands alone, so a node's D grows with the share that its stiffest cell has in it. That is an
   * estimate; `cautious` takes the bound that always holds. Spoils `x`.
   */
  prepareSmoother(cautious: boolean): void {
    const { engine, layout, inverse, coupled } = this;
    const { uniform, isolated, diagonal } = this.spectrum;
    const peaks = engine.clear(this.x.subarray(0, layout.nodeCount));
    engine.clear(inverse);
    for (const spans of layout.spansByColour) {
      engine.run(
        'gridGatherScales',
        spans.length / 2,
        layout.header,
        spans,
        this.scales,
        inverse,
        peaks,
      );
    }
    const perPeak = ((isolated - uniform) * 8) / 7;
    const perSum = cautious ? 1.01 * isolated : MARGIN * uniform - perPeak / 8;
    engine.runOver(
      'gridInvertDiagonal',
      layout.nodeCount,
      inverse,
      peaks,
      perSum,
      cautious ? 0 : perPeak,
    );
    if (!coupled) return;
    const added = new Map<number, number>();
    coupled.coupling.dofs.forEach((dof, i) => {
      const node = Math.floor(dof / 3);
      const bound = (this.scale * coupled.coupling.bound[i]) / diagonal[dof % 3];
      added.set(node, Math.max(added.get(node) ?? 0, bound));
    });
    for (const [node, bound] of added) inverse[node] = 1 / (1 / inverse[node] + bound);
  }

  /** Takes the first smoothing step, which `gridStep` left in `x`, to z ~ K^-1 b. */
  run(): { z: Float32Array; bDotZ: number } {
    const { engine, layout, b, weights, hierarchy, coupled } = this;
    let [x, spare] = [this.x, this.spare];
    const product = (kernel: string, ...args: Float32Array[]): void => {
      const work = (): void =>
        void engine.run(
          kernel,
          layout.productTasks,
          layout.header,
          this.scales,
          this.constants,
          x,
          b,
          spare,
          ...args,
        );
      if (coupled) coupled.asLoad(x, b, this.scale, 0, work);
      else work();
    };
    const smooth = (step: number): void => {
      product('gridSmooth', this.inverse, weights[step]);
      [x, spare] = [spare, x];
    };
    for (let step = 1; step < weights.length; step++) smooth(step);
    product('gridResidual');

    const { ny, nz } = layout.grid;
    const [first] = hierarchy.levels;
    this.transfer('gridRestrict', ((ny + 3) >> 1) * ((nz + 3) >> 1), spare, first.b);
    hierarchy.cycle();
    this.transfer('gridProlong', (ny + 1) * (nz + 1), first.x, x);

    for (let step = weights.length - 1; step >= 0; step--) smooth(step);
    let bDotZ = engine.runOver('gridSum', layout.rowSums.length, layout.rowSums);
    // The last step summed against a load from which the coupling's forces had been taken.
    coupled?.places.forEach((place, i) => (bDotZ += this.scale * coupled.y[i] * x[place]));
    return { z: x, bDotZ };
  }

  private transfer(kernel: string, rows: number, from: Float32Array, to: Float32Array): void {
    const { header, nodeCount } = this.layout;
    const perTask = Math.ceil(rows / Math.ceil(nodeCount / TRANSFER_NODES));
    this.engine.run(
      kernel,
      Math.ceil(rows / perTask),
      header,
      this.hierarchy.levels[0].header,
      perTask,
      from,
      to,
    );
  }
}
