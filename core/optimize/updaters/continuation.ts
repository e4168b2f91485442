import { windowChange } from '../convergence';
import type { RunState } from '../state';
import type { Updater } from '../types';

export interface ContinuationOptions {
  /** Tightens a parameter, such as the penalty; false when none is left to tighten. */
  advance(): boolean;
  /** The most iterations between two advances. */
  readonly interval: number;
  /** A stage is also over when the objective's `windowChange` falls below this. */
  readonly objectiveTolerance: number;
  /** Of that change, in iterations. */
  readonly window?: number;
}

/** Runs `updater` through a series of ever tighter problems; converged when the last one is. */
export function withContinuation(
  updater: Updater,
  state: RunState,
  { advance, interval, objectiveTolerance, window = 5 }: ContinuationOptions,
): Updater {
  const stage = state.numbers('continuation', { start: 0 });
  return {
    step(history) {
      const flat = windowChange(history, window, stage.start) < objectiveTolerance;
      const verdict = flat ? 'converged' : updater.step(history);
      const due = verdict === 'converged' || history.length - stage.start >= interval;
      if (!due || !advance()) return verdict;
      stage.start = history.length;
      return 'moved';
    },
  };
}
