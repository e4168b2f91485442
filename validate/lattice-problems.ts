/** The published lattice problems as study files. */
import { runStudy } from '../core/pipeline/run';
import type { RunOptions, RunResult } from '../core/pipeline/types';
import { parseStudy } from '../core/study/parse';
import type { StudyInput } from '../core/study/schema';
import { elastic, flat } from './plane-studies';
import { withContext } from './studies';

type Parameters = Record<string, unknown>;

export const cellStudy = (
  dimension: 2 | 3,
  volumeFraction: number,
  parameters: Parameters,
): StudyInput => ({
  version: 1,
  material: elastic(1),
  mesh: dimension === 2 ? { formulation: 'plane-stress' } : undefined,
  goal: { volumeFraction },
  method: { name: 'microstructure', ...parameters },
});

/** Of Han et al. (2023): 80 x 40 mm, clamped on the left, with 1 N down at the lower right corner. */
export const twoScaleCantilever = (cellShare: number, parameters: Parameters = {}): StudyInput => ({
  version: 1,
  bodies: [{ shape: flat([0, 0], [80, 40]) }],
  material: elastic(1),
  supports: [{ on: flat([0, 0], [0, 40]), fix: 'xy', keep: 0 }],
  loadCases: [{ loads: [{ type: 'force', force: [0, -1, 0], on: flat([80, 0]), keep: 0 }] }],
  mesh: { formulation: 'plane-stress', cellSize: 1 },
  goal: { volumeFraction: 0.4 * cellShare },
  method: {
    name: 'two-scale',
    cellVolumeFraction: cellShare,
    resolution: 50,
    cellFilterRadius: 2,
    filterRadius: 3,
    allRound: 0,
    ...parameters,
  },
});

export const runLattice = (
  input: StudyInput,
  options: RunOptions = { surface: false },
): Promise<RunResult> =>
  withContext({ threads: 1 }, (context) => runStudy(parseStudy(input), context, options));
