import { RACE_CELLS, raceStudy } from '../../validate/studies';
import { rounded, type Benchmark } from '../benchmark';
import { runCommand, secondsIterating, type Measured } from '../command';

const compliancesOf = ({ summary }: Measured): string =>
  summary.history!.map(({ compliance }) => compliance).join();

const ROUNDS = 7;

const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

const race = (threads: number): Promise<Measured> =>
  runCommand(raceStudy(RACE_CELLS), threads, '--no-surface');

const benchmark: Benchmark = {
  title: `The race cantilever on one thread and on several: medians of ${ROUNDS} rounds`,
  async run({ threads }) {
    const [one, many]: Measured[][] = [[], []];
    // Runs that share nothing show what the cores can give, which on a shared host is less than their number.
    const sideBySide: number[] = [];
    while (one.length < ROUNDS) {
      one.push(await race(1));
      many.push(await race(threads));
      const apart = await Promise.all(Array.from({ length: threads }, () => race(1)));
      sideBySide.push(1 / apart.reduce((rate, run) => rate + 1 / run.seconds, 0));
    }
    const identical = new Set([...one, ...many].map(compliancesOf)).size === 1;
    const whole = (runs: Measured[]): number[] => runs.map(({ seconds }) => seconds);
    const iterating = (runs: Measured[]): number[] =>
      runs.map(({ summary }) => secondsIterating(summary));
    const measures: [string, number[], number[]][] = [
      ['the whole command', whole(one), whole(many)],
      ['its iterations', iterating(one), iterating(many)],
      ['separate commands at once, each', whole(one), sideBySide],
    ];
    return measures.map(([measure, alone, shared]) => {
      const ratios = alone.map((seconds, round) => seconds / shared[round]);
      return {
        measure,
        'one thread (s)': rounded(median(alone)),
        [`${threads} threads (s)`]: rounded(median(shared)),
        ratio: rounded(median(alone) / median(shared)),
        'by round': `${rounded(Math.min(...ratios))} to ${rounded(Math.max(...ratios))}`,
        results: identical ? 'identical' : 'DIFFERENT',
      };
    });
  },
};

export default benchmark;
