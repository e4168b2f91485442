import { RACE_CELLS, raceStudy } from '../../validate/studies';
import { rounded, type Benchmark, type BenchmarkRow } from '../benchmark';
import { runCommand, type Measured } from '../command';

const compliancesOf = ({ summary }: Measured): string =>
  summary.history!.map(({ compliance }) => compliance).join();

/** A virtual machine's cores are at times two halves of one, so each round also measures that. */
const ROUNDS = 5;

const benchmark: Benchmark = {
  title:
    'The race cantilever on one thread, on several, and as that many one-thread commands at once',
  async run({ threads }) {
    const race = (count: number): Promise<Measured> =>
      runCommand(raceStudy(RACE_CELLS), count, '--no-surface');
    const rows: BenchmarkRow[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const one = await race(1);
      const many = await race(threads);
      const apart = await Promise.all(Array.from({ length: threads }, () => race(1)));
      rows.push({
        'one thread (s)': rounded(one.seconds),
        [`${threads} threads (s)`]: rounded(many.seconds),
        ratio: rounded(one.seconds / many.seconds),
        'separate commands reach': rounded(
          apart.reduce((sum, { seconds }) => sum + one.seconds / seconds, 0),
        ),
        results: compliancesOf(one) === compliancesOf(many) ? 'identical' : 'DIFFERENT',
      });
    }
    return rows;
  },
};

export default benchmark;
