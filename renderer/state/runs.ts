/** The open project's runs, and what the running ones report. */
import { create } from 'zustand';
import type { IterationRecord } from '../../core/optimize/result';
import type { CellView } from '../../core/pipeline/types';
import type { RunInfo } from '../../main/service/api';
import { sweepOf } from '../../main/service/api/sweep';
import { notify } from './notices';
import { service } from './service';
import { goTo, useView } from './view';

export interface LiveRun {
  readonly stage?: string;
  readonly fraction?: number;
  readonly expectedIterations?: number;
  readonly secondsLeft?: number;
  /** Record n is iteration n + 1; those before the page began to listen are missing. */
  readonly records?: readonly (IterationRecord | undefined)[];
  readonly cells?: CellView;
}

interface Runs {
  projectId?: string;
  runs: readonly RunInfo[];
  live: Readonly<Record<string, LiveRun>>;
  /** The run that the results step shows, and the one beside it. */
  activeId?: string;
  comparedId?: string;
}

export const useRuns = create<Runs>(() => ({ runs: [], live: {} }));

const NOT_LIVE: LiveRun = {};
const activeOf = ({ runs, activeId }: Runs): RunInfo | undefined =>
  runs.find((run) => run.id === activeId);

export const useActiveRun = (): RunInfo | undefined => useRuns(activeOf);
export const activeRun = (): RunInfo | undefined => activeOf(useRuns.getState());
export const useLive = (run: RunInfo): LiveRun => useRuns(({ live }) => live[run.id] ?? NOT_LIVE);
export const isUnderWay = (run: RunInfo): boolean =>
  run.state === 'queued' || run.state === 'running' || run.state === 'paused';

/** How the service's requests name a run. */
export const runKey = (run: RunInfo): { projectId: string; runId: string } => ({
  projectId: run.projectId,
  runId: run.id,
});

export function showRun(id: string | undefined): void {
  useRuns.setState(({ activeId, comparedId }) => ({
    activeId: id,
    comparedId: comparedId === id ? activeId : comparedId,
  }));
  goTo('results', { kind: 'run', id });
}

function keepRun(run: RunInfo): void {
  useRuns.setState(({ runs, live }) => {
    const at = runs.findIndex((one) => one.id === run.id);
    return {
      runs: at < 0 ? [...runs, run] : runs.with(at, run),
      live: run.state === 'queued' ? { ...live, [run.id]: NOT_LIVE } : live,
    };
  });
}

/** Lists runs that have just been queued, and shows the first. */
export function showStarted(...started: readonly RunInfo[]): void {
  // Their events may have overtaken the reply.
  for (const run of started)
    if (!useRuns.getState().runs.some(({ id }) => id === run.id)) keepRun(run);
  showRun(started[0].id);
}

export async function deleteRun(run: RunInfo): Promise<void> {
  await service.call('runs.delete', runKey(run));
  const { runs, activeId, comparedId } = useRuns.getState();
  const left = runs.filter((one) => one.id !== run.id);
  const next = activeId === run.id ? left.at(-1)?.id : activeId;
  const compared = comparedId === run.id || comparedId === next ? undefined : comparedId;
  useRuns.setState({ runs: left, activeId: next, comparedId: compared });
  if (useView.getState().step === 'results') showRun(next);
}

function announce(run: RunInfo): void {
  const { runs, activeId } = useRuns.getState();
  const watched = activeId === run.id && useView.getState().step === 'results';
  if (watched || runs.find((one) => one.id === run.id)?.state === run.state) return;
  const action = { label: 'Show', run: () => showRun(run.id) };
  const sweep = sweepOf(run.job)?.id;
  const last = !runs.some(
    (one) => sweep && one.id !== run.id && sweepOf(one.job)?.id === sweep && isUnderWay(one),
  );
  if (run.state === 'done' && last)
    notify('good', `${sweep ? 'The sweep' : run.name} is finished.`, action);
  if (run.state === 'failed') notify('bad', `${run.name} failed. ${run.error}`, action);
}

export function followRuns(): void {
  const report = (id: string, change: (before: LiveRun) => LiveRun): void =>
    useRuns.setState(({ live }) => ({
      live: { ...live, [id]: { ...live[id], ...change(live[id] ?? NOT_LIVE) } },
    }));
  service.on('run.changed', (run) => {
    if (run.projectId !== useRuns.getState().projectId) return;
    announce(run);
    keepRun(run);
  });
  service.on('run.progress', ({ runId, stage, fraction }) => {
    report(runId, () => ({ stage, fraction }));
  });
  service.on('run.cells', ({ runId, cells }) => report(runId, () => ({ cells })));
  service.on('run.iteration', ({ runId, iteration, record, expectedIterations, secondsLeft }) => {
    report(runId, ({ records = [] }) => ({
      expectedIterations,
      secondsLeft,
      records: [...Array.from({ length: iteration - 1 }, (_, n) => records[n]), record],
    }));
  });
}
