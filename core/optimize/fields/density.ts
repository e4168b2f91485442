/**
 * One variable per element, passed through stages to the density rho, with the stiffness
 * s = void + (1 - void) rho^p. Kept elements are solid whatever the stages give.
 */
import { KEEP, type Model } from '../../fem/model';
import type { DesignResult } from '../result';
import type { RunState } from '../state';
import type { DesignField, Layout } from '../types';
import type { Stage } from './stages';

/** Read at each use, so that a continuation can change them. */
export interface Interpolation {
  readonly penalty: number;
  readonly voidStiffness: number;
  /**
   * The share of the stiffness that is proportional to rho. Without one, nearly empty elements have
   * far more mass than stiffness, and sag without bound under their own weight.
   */
  readonly linearShare?: number;
}

export interface DensityOptions {
  readonly start: number;
  readonly interpolation: Interpolation;
  readonly stages?: readonly Stage[];
  /** The radius over which the result is averaged to the nodes; by default their own elements. */
  readonly smoothingRadiusMm?: number;
}

/** The uniform density of the design elements at which the whole has the given volume. */
export function uniformStart(model: Model, volumeFraction: number): number {
  let kept = 0;
  for (let e = 0; e < model.elementCount; e++) {
    if (model.roles[e] === KEEP) kept += model.volumes[e];
  }
  const share = kept / model.totalVolumeMm3;
  return share >= 1 ? 1 : Math.min(1, Math.max(0.01, (volumeFraction - share) / (1 - share)));
}

/** Per-element values in [0, 1] as a result whose surface lies at one half. */
export function densityResult(
  model: Model,
  density: Float64Array,
  radiusMm: number,
  values: Float64Array = density,
): Omit<DesignResult, 'volumeFraction'> {
  const nodal = new Float32Array(model.nodeCount);
  model.engine.scoped(() => {
    const means = model.engine.f64(model.nodeCount);
    model.createNodalFilter(radiusMm).apply(values, means);
    nodal.set(means);
  });
  return { nodal, level: 0.5, density };
}

export class DensityField implements DesignField {
  readonly variables: Float64Array;
  readonly fixed: Uint8Array;
  readonly layout: Layout;
  /** Whether the density is a linear function of the variables. */
  readonly linear: boolean;
  private readonly stages: readonly Stage[];
  /** The input of each stage, and then the density. */
  private readonly values: Float64Array[];

  constructor(
    private readonly model: Model,
    state: RunState,
    private readonly options: DensityOptions,
  ) {
    const { engine, elementCount, roles } = model;
    this.stages = options.stages ?? [];
    this.linear = this.stages.every((stage) => stage.linear);
    this.variables = state.array('variables', elementCount);
    this.fixed = engine.u8(elementCount);
    for (let e = 0; e < elementCount; e++) {
      this.fixed[e] = roles[e] === KEEP ? 1 : 0;
      this.variables[e] = roles[e] === KEEP ? 1 : options.start;
    }
    this.values = [this.variables, ...this.stages.map(() => engine.f64(elementCount))];
    this.layout = { density: this.values.at(-1)!, stiffness: engine.f64(elementCount) };
  }

  forward(): void {
    const { values, layout, model } = this;
    const { penalty, voidStiffness, linearShare = 0 } = this.options.interpolation;
    this.stages.forEach((stage, i) => stage.forward(values[i], values[i + 1]));
    model.engine.runOver(
      'designInterpolate',
      model.elementCount,
      this.fixed,
      layout.density,
      layout.stiffness,
      penalty,
      voidStiffness,
      linearShare,
    );
  }

  backward(gradient: Layout, out: Float64Array): void {
    const { model } = this;
    const { penalty, voidStiffness, linearShare = 0 } = this.options.interpolation;
    model.engine.runOver(
      'designInterpolateBack',
      model.elementCount,
      this.fixed,
      this.layout.density,
      gradient.density,
      gradient.stiffness,
      out,
      penalty,
      voidStiffness,
      linearShare,
    );
    for (let i = this.stages.length - 1; i >= 0; i--) this.stages[i].backward(this.values[i], out);
  }

  result(): Omit<DesignResult, 'volumeFraction'> {
    return densityResult(this.model, this.layout.density, this.options.smoothingRadiusMm ?? 0);
  }
}
