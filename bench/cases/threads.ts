import { RACE_CELLS, raceStudy } from '../../validate/studies';
import { rounded, type Benchmark } from '../benchmark';
import { runCommand, type Measured } from '../command';

const compliancesOf = ({ summary }: Measured): string =>
  summary.history!.map(({ compliance }) => compliance).join();

const ROUNDS = 7;

const sum = (values: number[]): number => values.reduce((total, value) => total + value);

/** The seconds of each iteration, and then of all the rest of the command. */
function stepsOf({ summary, seconds }: Measured): number[] {
  const steps = summary.history!.map((record) => record.seconds);
  return [...steps, seconds - sum(steps)];
}

/** Other tenants of a shared host slow a core for seconds at a time, so no whole run is undisturbed. */
function undisturbed(runs: readonly Measured[]): number[] {
  const steps = runs.map(stepsOf);
  return steps[0].map((_, at) => Math.min(...steps.map((run) => run[at])));
}

const median = (runs: readonly Measured[]): number =>
  runs.map(({ seconds }) => seconds).sort((a, b) => a - b)[runs.length >> 1];

const benchmark: Benchmark = {
  title: `The race cantilever on one thread and on several, ${ROUNDS} times in turn: the whole command`,
  async run({ threads }) {
    const [one, many]: Measured[][] = [[], []];
    while (one.length < ROUNDS) {
      one.push(await runCommand(raceStudy(RACE_CELLS), 1, '--no-surface'));
      many.push(await runCommand(raceStudy(RACE_CELLS), threads, '--no-surface'));
    }
    const identical = new Set([...one, ...many].map(compliancesOf)).size === 1;
    const measures: Record<string, (runs: Measured[]) => number> = {
      'median run': median,
      'each step at its quickest': (runs) => sum(undisturbed(runs)),
      'of that, the iterations': (runs) => sum(undisturbed(runs).slice(0, -1)),
    };
    return Object.entries(measures).map(([measure, secondsOf]) => ({
      measure,
      'one thread (s)': rounded(secondsOf(one)),
      [`${threads} threads (s)`]: rounded(secondsOf(many)),
      ratio: rounded(secondsOf(one) / secondsOf(many)),
      results: identical ? 'identical' : 'DIFFERENT',
    }));
  },
};

export default benchmark;
