/** Runs and their results. */
import { Flame, Gem, Grid3x3, MoveDiagonal } from 'lucide-react';
import type { RunInfo } from '../../../main/service/api';
import { activeRun, useRuns } from '../../state/runs';
import type { Feature } from '../slots';
import { commands, hasFields } from './commands';
import { DisplacementView, StressView } from './map-views';
import { Outdated } from './outdated';
import { RunPanel, RunTools, RunWarnings } from './panel';
import { CellsView, SmoothView } from './shape-views';
import { ActiveScene } from './stages';
import { ConvergenceTab, LoadCasesTab, RunsTab } from './tabs';
import { removeRun, RunTree } from './tree';

const hasPart = (run: RunInfo): boolean => run.summary?.part !== undefined;
const iterates = (run: RunInfo): boolean =>
  run.summary ? run.summary.history !== undefined : run.job.kind !== 'solve';
export default {
  commands,
  tree: [{ order: 90, Component: RunTree }],
  panels: [
    {
      kind: 'run',
      title: 'Results',
      order: 10,
      Component: RunPanel,
      remove: () => removeRun(activeRun()),
    },
    { kind: 'run', order: 15, Component: Outdated },
    { kind: 'run', order: 30, Component: RunWarnings },
    { kind: 'run', order: 58, Component: RunTools },
  ],
  overlays: [{ steps: ['results'], order: 10, Component: ActiveScene }],
  resultViews: [
    {
      id: 'smooth',
      label: 'Smooth',
      icon: Gem,
      order: 10,
      hint: 'The finished part, as it is exported.',
      applies: hasPart,
      Component: SmoothView,
    },
    {
      id: 'cells',
      label: 'Cells',
      icon: Grid3x3,
      order: 20,
      hint: "The optimizer's cells, with playback of the iterations.",
      applies: iterates,
      Component: CellsView,
    },
    {
      id: 'stress',
      label: 'Stress',
      icon: Flame,
      order: 30,
      hint: 'Von Mises stress. Point at the part to read it; click to pin.',
      applies: hasFields,
      Component: StressView,
    },
    {
      id: 'displacement',
      label: 'Displacement',
      icon: MoveDiagonal,
      order: 40,
      hint: 'How far each point moves.',
      applies: hasFields,
      Component: DisplacementView,
    },
  ],
  resultTabs: [
    {
      id: 'convergence',
      label: 'Convergence',
      order: 10,
      applies: (run) => iterates(run) && run.job.kind !== 'front',
      Component: ConvergenceTab,
    },
    {
      id: 'load-cases',
      label: 'Verification',
      order: 20,
      applies: ({ summary }) => Boolean(summary?.loadCases.length),
      Component: LoadCasesTab,
    },
    {
      id: 'runs',
      label: 'All runs',
      order: 90,
      applies: () => useRuns.getState().runs.length > 1,
      Component: RunsTab,
    },
  ],
} satisfies Feature;
