/**
 * Optimality criteria (Bendsøe 1995, Sigmund 2001): x <- clamp(x t sqrt(-dF/dV)) within the move
 * limit, with t found so that the volume meets its target. It needs dF <= 0.
 */
import type { Model } from '../../fem/model';
import { dot, largestDifference } from '../../kernels/vectors';
import { findScale } from '../find-scale';
import { gradientOf } from '../gradient';
import { volumeResponse } from '../responses/volume';
import type { RunState } from '../state';
import type { DesignField, Response, Updater } from '../types';

export interface OptimalityCriteriaOptions {
  readonly objective: Response;
  /** Read at each step, so that a schedule can move it. */
  readonly volumeFraction: number;
  readonly moveLimit: number;
  readonly lowerBound: number;
  /** Converged once no variable has moved by more than this. */
  readonly changeTolerance: number;
  /** Whether the field's density is linear in its variables. */
  readonly linear: boolean;
  /** Changes the objective's gradient in place before the step, as a sensitivity filter does. */
  readonly adjustGradient?: (gradient: Float64Array) => void;
  /** Bounds on each variable's next value, in engine memory that is freed after the step. */
  readonly bounds?: () => readonly [floors: Float64Array, ceilings: Float64Array] | undefined;
}

const VOLUME_TOLERANCE = 1e-7;
/** Corrections of the volume when the field is not linear; each costs one pass through it. */
const CORRECTIONS = 8;
/** The move limit halves when the objective has turned by this share so many times running. */
const SWING = { share: 0.005, turns: 3 };

export function optimalityCriteria(
  model: Model,
  field: DesignField,
  state: RunState,
  options: OptimalityCriteriaOptions,
): Updater {
  const { engine } = model;
  const { variables: x, fixed } = field;
  const { objective, moveLimit, lowerBound } = options;
  const volume = volumeResponse(model, field.layout);
  const memory = state.numbers('optimality criteria', { change: 1, scale: 1 });
  const swing = state.numbers('swinging', { value: 0, rise: 0, turns: 0, damping: 1 });

  function dampSwinging(): void {
    const rise = objective.value() - swing.value;
    const turned = rise * swing.rise < 0 && Math.abs(rise) > SWING.share * Math.abs(swing.value);
    Object.assign(swing, { value: objective.value(), rise, turns: turned ? swing.turns + 1 : 0 });
    if (swing.turns >= SWING.turns) Object.assign(swing, { turns: 1, damping: swing.damping / 2 });
  }

  function move(): void {
    const { volumeFraction } = options;
    dampSwinging();
    const wanted = engine.f64(x.length);
    const dV = engine.f64(x.length);
    // Dividing by the objective makes the scale t independent of units.
    gradientOf(objective, field, model, wanted, 1 / Math.abs(objective.value() || 1));
    gradientOf(volume, field, model, dV);
    options.adjustGradient?.(wanted);
    engine.runOver('designCriteriaTargets', x.length, x, dV, wanted);

    const old = engine.f64From(x);
    const bounds = options.bounds?.() ?? [0, 0];
    const stepTo = (t: number): number =>
      engine.runOver(
        'designCriteriaStep',
        x.length,
        fixed,
        old,
        wanted,
        dV,
        x,
        t,
        moveLimit * swing.damping,
        lowerBound,
        ...bounds,
      );
    let goal = volumeFraction - volume.value() + dot(engine, dV, old);
    let [lastGoal, lastMiss] = [NaN, NaN];
    for (let pass = 0; ; pass++) {
      const aim = goal;
      memory.scale = findScale((t) => stepTo(t) - aim, memory.scale, VOLUME_TOLERANCE / 100);
      const reached = Math.abs(stepTo(memory.scale) - aim) <= VOLUME_TOLERANCE;
      if (!reached) memory.scale = 1;
      if (options.linear || !reached || pass === CORRECTIONS) break;
      field.forward();
      const miss = volume.value() - volumeFraction;
      if (Math.abs(miss) <= VOLUME_TOLERANCE) break;
      const slope = (miss - lastMiss) / (goal - lastGoal);
      [lastGoal, lastMiss] = [goal, miss];
      goal -= miss / (slope > 0.1 ? slope : 1);
    }
    memory.change = largestDifference(engine, x, old);
  }

  return {
    step() {
      const settled = memory.change < options.changeTolerance;
      // Forgotten, so that a continuation that goes on from here gets a fresh step.
      if (settled) [memory.change, swing.damping] = [1, 1];
      else engine.scoped(move);
      return settled ? 'converged' : 'moved';
    },
  };
}
