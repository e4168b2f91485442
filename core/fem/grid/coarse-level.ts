/** A coarse level's operator L + D + L', in 3 x 3 blocks, and its Gauss-Seidel smoother. */
import type { Engine, KernelArgument } from '../../kernels/engine';
import { CHILD_PLACE, EARLIER, GROUNDED, RECORD, type CoarseNodes } from './coarse-nodes';
import { PlacedCoupling, type Coupling } from './coupling';

/** Below this many nodes, waking other threads costs more than it saves. */
const SHARED_FROM = 600;
/** Numbers in a link; see `assembly/_level.ts`. */
export const LINK_SIZE = 10;

export class CoarseLevel {
  /** The blocks of L: each node's links to its earlier neighbours, from `firsts[node]` on. */
  readonly links: Float32Array;
  readonly firsts: Int32Array;
  /** The addresses and sizes that kernels read; see `assembly/_level.ts`. */
  readonly header: Int32Array;
  /** Load, solution and residual: four numbers a node. */
  readonly b: Float32Array;
  readonly x: Float32Array;
  readonly r: Float32Array;
  private readonly coupled?: PlacedCoupling;
  private readonly extraDiagonal: Float32Array | 0;
  /** From N/mm to the level's units. */
  private scale = 1;

  constructor(
    private readonly engine: Engine,
    readonly nodes: CoarseNodes,
    readonly coupling?: Coupling,
  ) {
    const { count, map, strideY, strideZ, records, tiles, steps } = nodes;
    this.firsts = engine.i32(count + 1);
    for (let node = 1; node < count; node++) {
      this.firsts[node + 1] = this.firsts[node];
      for (let bits = records[RECORD * node + EARLIER]; bits; bits &= bits - 1)
        this.firsts[node + 1]++;
    }
    this.links = engine.f32(LINK_SIZE * this.firsts[count]);
    [this.b, this.x, this.r] = [0, 1, 2].map(() => engine.f32(4 * count));
    const addresses = [
      records,
      this.firsts,
      this.links,
      engine.f32(6 * count),
      engine.f32(6 * count),
      tiles,
    ].map((array) => array.byteOffset);
    this.header = engine.i32From([
      map.byteOffset,
      strideY,
      strideZ,
      ...addresses,
      ...steps.map((step) => 4 * step),
    ]);
    this.overTiles('levelAimLinks');
    this.coupled =
      coupling && new PlacedCoupling(engine, coupling, (node, axis) => 4 * node + axis);
    this.extraDiagonal = coupling ? engine.f32(4 * count) : 0;
  }

  /** Runs `kernel(task, level, perTask, ...args)` over all tiles. */
  overTiles(kernel: string, ...args: KernelArgument[]): void {
    const tiles = this.nodes.colours[4];
    const shared = this.nodes.count >= SHARED_FROM;
    this.engine.run(kernel, shared ? tiles : 1, this.header, shared ? 1 : tiles, ...args);
  }

  /** Runs `kernel(task, level, firstTile, perTask, ...args)` over the tiles, colour by colour. */
  overColours(kernel: string, backward: boolean, ...args: KernelArgument[]): void {
    const { colours, count } = this.nodes;
    if (count < SHARED_FROM) {
      this.engine.run(kernel, 1, this.header, 0, colours[4], ...args);
      return;
    }
    for (let step = 0; step < 4; step++) {
      const colour = backward ? 3 - step : step;
      const tiles = colours[colour + 1] - colours[colour];
      if (tiles > 0) this.engine.run(kernel, tiles, this.header, colours[colour], 1, ...args);
    }
  }

  /** Readies the smoother after the operator has changed. */
  invertDiagonal(scale: number): void {
    const { coupled, extraDiagonal } = this;
    this.scale = scale;
    if (coupled && extraDiagonal) {
      coupled.places.forEach(
        (place, i) => (extraDiagonal[place] = scale * coupled.coupling.bound[i]),
      );
    }
    this.overTiles('levelInvert', extraDiagonal);
  }

  /**
   * A forward sweep on A x = b, from x = 0 if `fresh` and else straight after a backward one. It
   * leaves the residual in r. A coupling takes part as a load from the old x, steadied by its bound
   * on both sides of the equation.
   */
  sweepForward(fresh: boolean): void {
    if (!fresh) {
      this.coupled?.addForces(this.r, -this.scale, 1);
      this.addCoupling();
    }
    this.overColours('levelForward', false, Number(fresh), this.b, this.x, this.r);
    this.addCoupling();
  }

  /** A backward sweep, straight after `levelProlong`. */
  sweepBackward(): void {
    this.addCoupling();
    this.overColours('levelBackward', true, this.b, this.x, this.r);
  }

  private addCoupling(): void {
    this.coupled?.multiply(this.x, false);
    this.coupled?.addForces(this.r, this.scale, 1);
  }
}

/**
 * Tells a level's nodes where their children are, and whether any of those touches a support.
 * Returns, for each finer node, 8 times the place of its lowest parent plus its odd axes.
 */
export function linkLevels(engine: Engine, finer: CoarseNodes, coarser: CoarseNodes): Int32Array {
  const at = new Int32Array(3);
  for (let node = 1; node < coarser.count; node++) {
    coarser.indicesOf(node, at);
    coarser.records[RECORD * node + CHILD_PLACE] = finer.placeOf(2 * at[0], 2 * at[1], 2 * at[2]);
  }
  const parents = engine.i32(finer.count);
  for (let node = 1; node < finer.count; node++) {
    finer.indicesOf(node, at);
    const i = at[0];
    const j = at[1];
    const k = at[2];
    parents[node] =
      8 * coarser.placeOf(i >> 1, j >> 1, k >> 1) + (i & 1) + 2 * (j & 1) + 4 * (k & 1);
    if (!finer.records[RECORD * node + GROUNDED]) continue;
    coarser.parentsOf(at, (parent) => (coarser.records[RECORD * parent + GROUNDED] = 1));
  }
  return parents;
}
