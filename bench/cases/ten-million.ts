import { raceStudy } from '../../validate/studies';
import { rounded, type Benchmark, type BenchmarkRow } from '../benchmark';
import { runCommand, secondsIterating } from '../command';

const RUNS: [result: string, iterations: number, flags: string[]][] = [
  ['cells, with checkpoints', 2, ['--no-surface', '--checkpoint-interval', '1']],
  ['STL', 12, ['--no-verify']],
];

const benchmark: Benchmark = {
  title: 'The race cantilever at ten million cells: the whole command',
  async run({ threads }) {
    const rows: BenchmarkRow[] = [];
    for (const [result, iterations, flags] of RUNS) {
      const study = raceStudy([344, 172, 172], iterations);
      const { summary, seconds, peakBytes } = await runCommand(study, threads, ...flags);
      const iterating = secondsIterating(summary);
      rows.push({
        result,
        cells: summary.cells,
        iterations,
        'command (s)': rounded(seconds),
        'an iteration (s)': rounded(iterating / iterations),
        'volume (%)': summary.part ? rounded((100 * summary.part.volume) / summary.cells) : '',
        'bytes per cell': Math.round(peakBytes / summary.cells),
      });
    }
    return rows;
  },
};

export default benchmark;
