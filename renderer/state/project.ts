/** The open project. Every edit is sent to it at once: there is no Save command to forget. */
import * as z from 'zod';
import { create } from 'zustand';
import type { Study } from '../../core/study/schema';
import type { Job, OpenProject, StudyRecord } from '../../main/service/api';
import { startHistory, type History } from '../editing/history';
import { rig, HOME_DIRECTION } from '../viewport/camera-rig';
import { stages } from '../viewport/stage';
import { currentStudy, useDocument } from './document';
import { messageOf, notify } from './notices';
import { showRun, showStarted, useRuns } from './runs';
import { service } from './service';
import { resetView, useView } from './view';

interface ProjectState {
  project?: OpenProject;
  studyId: string;
  /** How many saves have not been answered. */
  saving: number;
  saveError?: string;
}

export const useProject = create<ProjectState>(() => ({ studyId: '', saving: 0 }));

export const projectId = (): string => useProject.getState().project!.id;
export const studyKey = (): { projectId: string; studyId: string } => ({
  projectId: projectId(),
  studyId: useProject.getState().studyId,
});
export const studyName = (study: Study, index: number): string =>
  study.name ?? `Study ${index + 1}`;

const savedViewSchema = z.object({ studyId: z.string(), runId: z.string().nullable() });
/** The undo histories of the studies that are not on screen. */
const histories = new Map<string, History>();
/** The study that the project has, or has been sent. */
let sent: Study | undefined;

export function changeProject(change: (project: OpenProject) => Partial<OpenProject>): void {
  useProject.setState(({ project }) => ({
    project: project && { ...project, ...change(project) },
  }));
}

export async function saveStudy(): Promise<void> {
  const key = studyKey();
  const study = (sent = currentStudy());
  changeProject(({ studies }) => ({
    studies: studies.map((record) => (record.id === key.studyId ? { ...record, study } : record)),
  }));
  useProject.setState(({ saving }) => ({ saving: saving + 1 }));
  let saveError: string | undefined;
  try {
    await service.call('studies.save', { ...key, study });
  } catch (error) {
    saveError = messageOf(error);
    notify('bad', `The last change is not saved. ${saveError}`);
  }
  useProject.setState(({ saving }) => ({ saving: saving - 1, saveError }));
}

/** Remembers what is on screen, and takes the start screen's picture of it. */
export async function saveView(): Promise<void> {
  const { project, studyId } = useProject.getState();
  if (!project || project.readOnly) return;
  const runId = useView.getState().step === 'results' ? useRuns.getState().activeId : undefined;
  const picture = stages[0]?.thumbnail(480, 300);
  await service.call('projects.saveView', {
    projectId: project.id,
    view: { studyId, runId: runId ?? null },
  });
  const png = await (await picture)?.arrayBuffer();
  if (!png) return;
  await service.call('projects.saveThumbnail', { projectId: project.id, png: new Uint8Array(png) });
}

export function autosave(): void {
  useDocument.subscribe(({ study }) => {
    if (study !== sent && useProject.getState().project) void saveStudy();
  });
  addEventListener('beforeunload', (event) => {
    if (useProject.getState().saving > 0) event.preventDefault();
  });
}

export function openStudy(record: StudyRecord): void {
  histories.set(useProject.getState().studyId, useDocument.getState());
  const history = histories.get(record.id) ?? startHistory(record.study);
  sent = history.study;
  useProject.setState({ studyId: record.id });
  resetView();
  useDocument.setState({ ...history, selection: startHistory(sent).selection });
  rig.framed = false;
}

export function addStudy(record: StudyRecord): void {
  changeProject(({ studies }) => ({ studies: [...studies, record] }));
  openStudy(record);
}

export async function closeProject(): Promise<void> {
  const { project } = useProject.getState();
  if (!project) return;
  // Neither is worth keeping the user in a project that they asked to leave.
  await saveView().catch(() => undefined);
  await service.call('projects.close', { projectId: project.id }).catch(() => undefined);
  useProject.setState({ project: undefined });
  useRuns.setState({ runs: [], live: {} }, true);
}

export async function enterProject(project: OpenProject | undefined): Promise<void> {
  if (!project || project.id === useProject.getState().project?.id) return;
  await closeProject();
  const view = savedViewSchema.safeParse(project.view).data;
  histories.clear();
  useProject.setState({ studyId: '', saveError: undefined });
  openStudy(project.studies.find(({ id }) => id === view?.studyId) ?? project.studies[0]);
  rig.lookFrom(HOME_DIRECTION);
  const { runs } = project;
  useRuns.setState({ projectId: project.id, runs, live: {}, activeId: runs.at(-1)?.id }, true);
  const shown =
    runs.find((run) => run.state === 'interrupted') ?? runs.find(({ id }) => id === view?.runId);
  if (shown) showRun(shown.id);
  useProject.setState({ project });
  if (project.readOnly) notify('warning', project.readOnly);
}

export async function renameProject(name: string): Promise<void> {
  const card = await service.call('projects.rename', { projectId: projectId(), name });
  changeProject(() => ({ name: card.name, path: card.path }));
}

export async function openProject(id: string): Promise<void> {
  await enterProject(await service.call('projects.open', { projectId: id }));
}

/** Queues a run of the open study, and shows it. */
export async function startRun(job: Job, name?: string): Promise<void> {
  showStarted(await service.call('runs.start', { ...studyKey(), job, name }));
}
