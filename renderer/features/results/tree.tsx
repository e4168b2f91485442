/** The study's runs in the tree. */
import {
  CircleCheck,
  CirclePause,
  CircleSlash,
  CircleX,
  Clock,
  Download,
  LoaderCircle,
  Pencil,
  Trash2,
  Undo2,
  type LucideIcon,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { RunInfo, RunState } from '../../../main/service/api';
import { humanize } from '../../editing/json-schema';
import { askName, askToConfirm, TreeGroup, TreeRow, useUnits } from '../../kit';
import { useProject } from '../../state/project';
import { deleteRun, isUnderWay, runKey, showRun, useRuns } from '../../state/runs';
import { service } from '../../state/service';
import { exportRun } from './export';
import { restoreStudy } from './outdated';
import { control } from './panel';

const STATES: Record<RunState, [LucideIcon, string]> = {
  queued: [Clock, 'muted'],
  running: [LoaderCircle, 'accent-text'],
  paused: [CirclePause, 'warning'],
  done: [CircleCheck, 'good'],
  cancelled: [CircleSlash, 'muted'],
  failed: [CircleX, 'bad'],
  interrupted: [CirclePause, 'warning'],
};

async function rename(run: RunInfo): Promise<void> {
  const name = await askName('Rename run', run.name);
  if (name) await service.call('runs.rename', { ...runKey(run), name });
}

export async function removeRun(run: RunInfo | undefined): Promise<void> {
  if (
    !run ||
    !(await askToConfirm(
      'Delete run',
      `${run.name} and its results will be deleted. This cannot be undone.`,
      'Delete',
    ))
  )
    return;
  if (isUnderWay(run)) await control(run, 'cancel');
  await deleteRun(run);
}

export function RunTree(): ReactNode {
  const studyId = useProject((state) => state.studyId);
  const runs = useRuns((state) => state.runs).filter((run) => run.studyId === studyId);
  const units = useUnits();
  if (runs.length === 0) return null;
  return (
    <TreeGroup title="Runs">
      {runs.map((run) => {
        const mass = run.summary?.part?.mass;
        return (
          <TreeRow
            key={run.id}
            label={run.name}
            icon={STATES[run.state][0]}
            color={`var(--${STATES[run.state][1]})`}
            detail={mass ? units.format(mass, 'mass') : run.state !== 'done' && humanize(run.state)}
            step="results"
            selection={{ kind: 'run', id: run.id }}
            onClick={() => showRun(run.id)}
            menu={[
              { label: 'Rename…', icon: Pencil, run: () => rename(run) },
              { label: 'Go back to its set-up', icon: Undo2, run: () => restoreStudy(run) },
              {
                label: 'Export…',
                icon: Download,
                disabled: !run.summary,
                run: () => exportRun(run),
              },
              'line',
              { label: 'Delete…', icon: Trash2, run: () => removeRun(run) },
            ]}
          />
        );
      })}
    </TreeGroup>
  );
}
