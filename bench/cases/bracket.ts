import type { Study } from '../../core/study/schema';
import { sharedPath } from '../../validate/outside';
import { bracketStudy } from '../../validate/optimized-parts';
import { rounded, type Benchmark, type BenchmarkRow } from '../benchmark';
import { iterationsPerSolve, runCommand, secondsIterating, type Measured } from '../command';

const RUNS: [label: string, cellSize: number, flags: string[], repeats: number][] = [
  ['verified STL', 1.5, [], 1],
  ['coarse, verified STL', 2.65, [], 1],
  ['preview, STL', 1.5, ['--preview'], 9],
  ['preview, cells', 1.5, ['--preview', '--no-surface'], 9],
];

const benchmark: Benchmark = {
  title: 'The GE bracket from its STEP file, with four load cases and default settings',
  async run({ threads }) {
    const shape = {
      type: 'file',
      path: sharedPath('samples', 'parts', 'ge_bracket.step'),
    } as const;
    const base = bracketStudy();
    const rows: BenchmarkRow[] = [];
    for (const [result, cellSize, flags, repeats] of RUNS) {
      const study: Study = { ...base, bodies: [{ ...base.bodies[0], shape }], mesh: { cellSize } };
      const runs: Measured[] = [];
      while (runs.length < repeats) runs.push(await runCommand(study, threads, ...flags));
      runs.sort((a, b) => a.seconds - b.seconds);
      const { summary, seconds } = runs[repeats >> 1];
      rows.push({
        result,
        cells: summary.cells,
        'command, median (s)': rounded(seconds),
        range: `${rounded(runs[0].seconds)} to ${rounded(runs.at(-1)!.seconds)}`,
        'of it, iterating (s)': rounded(secondsIterating(summary)),
        'CG per solve': rounded(iterationsPerSolve(summary)),
      });
    }
    return rows;
  },
};

export default benchmark;
