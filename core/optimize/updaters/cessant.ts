/**
 * The cessant filter (Browne 2013): the sensitivity filter is switched off for good once the layout
 * has settled, so that the run ends on true gradients.
 *
 * Those gradients would break the grey that the filter leaves where members meet into a checkerboard.
 * So, as our safeguard, a density then moves at most half way to the lowest or the highest of those
 * beyond its sides. Edges can still move and sharpen, but no lone hole or island can open.
 */
import type { Monitor } from '../../context';
import { connectivityOf } from '../../fem/adjacency';
import { findNeighbours, MAX_SIDES } from '../../fem/mesh/boundary';
import type { Model } from '../../fem/model';
import { windowChange } from '../convergence';
import type { RunState } from '../state';
import type { Updater } from '../types';

export interface CessantOptions {
  /** Whether any continuation has ended. */
  ready(): boolean;
  /** On the `windowChange` once the filter is off. */
  readonly objectiveTolerance: number;
  readonly monitor: Monitor;
}

/** The filter ceases when the compliance changes by less in one iteration, or the run would end. */
const STILL = 1e-5;

export class Cessation {
  private readonly memory;
  private neighbours?: Int32Array;

  constructor(
    private readonly model: Model,
    state: RunState,
    private readonly options: CessantOptions,
  ) {
    this.memory = state.numbers('cessant filter', { ceasedAt: 0 });
  }

  get filtering(): boolean {
    return this.memory.ceasedAt === 0;
  }

  /** The safeguard's bounds on the next densities; none while the filter is on. */
  bounds(x: Float64Array): [floors: Float64Array, ceilings: Float64Array] | undefined {
    if (this.filtering) return undefined;
    const { engine } = this.model;
    const neighbours = (this.neighbours ??= findNeighbours(connectivityOf(this.model)));
    const [floors, ceilings] = [engine.f64(x.length), engine.f64(x.length)];
    for (let e = 0; e < x.length; e++) {
      let [lowest, highest] = [Infinity, -Infinity];
      for (let at = MAX_SIDES * e; at < MAX_SIDES * (e + 1); at++) {
        if (neighbours[at] < 0) continue;
        lowest = Math.min(lowest, x[neighbours[at]]);
        highest = Math.max(highest, x[neighbours[at]]);
      }
      const alone = lowest > highest;
      floors[e] = alone ? 0 : (x[e] + lowest) / 2;
      ceilings[e] = alone ? 1 : (x[e] + highest) / 2;
    }
    return [floors, ceilings];
  }

  /** @param criteria The bare updater within `filtered`; it filters only while `filtering`. */
  supervise(filtered: Updater, criteria: Updater): Updater {
    const { memory, options } = this;
    return {
      step: (history) => {
        if (this.filtering) {
          const still = options.ready() && windowChange(history, 1) < STILL;
          if (!still && filtered.step(history) === 'moved') return 'moved';
          memory.ceasedAt = history.length;
          options.monitor.warn(
            'The cessant filter was switched off, so members may be thinner than its radius.',
          );
          // The criteria report rest at most once, and that was the filtered problem's.
          return criteria.step(history) === 'moved' ? 'moved' : criteria.step(history);
        }
        const flat = windowChange(history, 5, memory.ceasedAt) < options.objectiveTolerance;
        return flat ? 'converged' : criteria.step(history);
      },
    };
  }
}
