/**
 * The field of SEMDOT (Fu, Long and Rolfe 2023). Filtered variables are averaged to the nodes,
 * interpolated to a grid of points in each element and projected there, at the level that keeps the
 * volume. The density X is the mean over the points, and the stiffness is linear in it.
 *
 * `backward` is by design no derivative of `forward`, which would give a sheet of varying thickness.
 * It weighs dF/ds by X + (1 - X) void, or by p (X + (1 - X) void^(p-1)) with a penalty p.
 */
import { connectivityOf } from '../../fem/adjacency';
import type { Connectivity } from '../../fem/mesh/connectivity';
import type { Model, NodalFilter } from '../../fem/model';
import { combine, multiply } from '../../kernels/vectors';
import { findScale } from '../find-scale';
import { volumeFractionOf } from '../responses/volume';
import type { DesignResult } from '../result';
import type { RunState } from '../state';
import type { DesignField, Layout } from '../types';
import { smoothShares } from './cut-cells';
import { DensityField } from './density';
import type { Stage } from './stages';

export interface SmoothEdgedOptions {
  readonly start: number;
  readonly stages: readonly Stage[];
  readonly nodalRadiusMm: number;
  readonly voidStiffness: number;
  /** Whether the model fills the void itself. Then `voidStiffness` only weighs sensitivities. */
  readonly filled?: boolean;
  readonly penalty?: number;
  /** Read at each use. */
  readonly projection: { readonly sharpness: number };
}

const VOLUME_TOLERANCE = 1e-7;
/** The level stays this far inside 0 and 1, where a soft step cannot reach the volume. */
const MARGIN = 1e-3;
/** A point this near to 0 or 1 is void or solid. */
const CRISP = 1e-3;

export class SmoothEdgedField implements DesignField {
  readonly variables: Float64Array;
  readonly fixed: Uint8Array;
  readonly layout: Layout;
  private readonly filtered: DensityField;
  private readonly elements: Connectivity;
  private readonly toNodes: NodalFilter;
  private readonly nodal: Float64Array;
  private readonly shares;
  private readonly memory;

  constructor(
    private readonly model: Model,
    state: RunState,
    private readonly options: SmoothEdgedOptions,
  ) {
    const { engine, elementCount } = model;
    const interpolation = { penalty: 1, voidStiffness: 0 };
    this.filtered = new DensityField(model, state, { ...options, interpolation });
    this.variables = this.filtered.variables;
    this.fixed = this.filtered.fixed;
    this.layout = { density: engine.f64(elementCount), stiffness: engine.f64(elementCount) };
    this.elements = connectivityOf(model);
    this.toNodes = model.createNodalFilter(options.nodalRadiusMm);
    this.nodal = engine.f64(model.nodeCount);
    this.shares = smoothShares(model);
    this.memory = state.numbers('smooth edge', { level: 0.5 });
  }

  forward(): void {
    const { model, filtered, nodal, memory, options } = this;
    const { density, stiffness } = this.layout;
    filtered.forward();
    this.toNodes.apply(filtered.layout.density, nodal);
    const volume = volumeFractionOf(model, filtered.layout.density);
    const levelAt = (odds: number): number =>
      Math.max(MARGIN, Math.min(1 - MARGIN, odds / (1 + odds)));
    const excess = (odds: number): number =>
      volume - this.shares(nodal, density, levelAt(odds), options.projection.sharpness);
    // The search ends with a trial at its answer, which leaves the density as it should be.
    memory.level = levelAt(findScale(excess, memory.level / (1 - memory.level), VOLUME_TOLERANCE));
    this.blend(options.filled ? 0 : options.voidStiffness, 1, stiffness);
  }

  backward(gradient: Layout, out: Float64Array): void {
    const { engine } = this.model;
    const { voidStiffness, penalty } = this.options;
    this.blend(voidStiffness ** ((penalty ?? 2) - 1), penalty ?? 1, out);
    multiply(engine, gradient.stiffness, gradient.stiffness, out);
    this.filtered.backward(gradient, out);
  }

  /** The share of the elements that are grey throughout, and so do not lie on a crisp outline. */
  boundaryError(): number {
    const { nodal, elements } = this;
    const { level } = this.memory;
    const { sharpness } = this.options.projection;
    const [below, above] = [Math.tanh(sharpness * level), Math.tanh(sharpness * (1 - level))];
    const crisp = nodal.map((value) => {
      const step = (below + Math.tanh(sharpness * (value - level))) / (below + above);
      return Math.min(step, 1 - step) <= CRISP ? 1 : 0;
    });
    let grey = 0;
    for (let e = 0; e < elements.count; e++) {
      let found = this.fixed[e];
      for (let k = elements.start[e]; k < elements.start[e + 1]; k++)
        found ||= crisp[elements.nodes[k]];
      grey += 1 - found;
    }
    return grey / elements.count;
  }

  result(): Omit<DesignResult, 'volumeFraction'> {
    return { nodal: this.nodal, level: this.memory.level, density: this.layout.density };
  }

  /** out = factor (X + (1 - X) floor) */
  private blend(floor: number, factor: number, out: Float64Array): void {
    const { engine } = this.model;
    combine(engine, out, factor * (1 - floor), this.layout.density, factor * floor, out.fill(1));
  }
}
