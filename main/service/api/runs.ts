/** Runs and their results. Runs wait in one queue and take the processor one at a time. */
import * as z from 'zod';
import type { TriangleMesh } from '../../../core/geometry/types';
import type { IterationRecord } from '../../../core/optimize/result';
import { EXPORT_FORMATS, type ExportFormat } from '../../../core/pipeline/export-formats';
import type { Summary } from '../../../core/pipeline/summary';
import type { CellView, SurfaceFields } from '../../../core/pipeline/types';
import type { Study } from '../../../core/study/schema';
import { vec3Schema } from '../../../core/study/shapes';
import type { PrintMap } from '../../../core/surface/print/types';
import { id, inProject, ofRun, route, title, type Delivery } from './route';

/** Marks a run as one of a sweep, with the values that its copy of the study was given. */
const sweep = z
  .strictObject({ id, values: z.array(z.tuple([z.string(), z.unknown()])) })
  .optional();

/** What a run does with its study. Each kind is a file in `main/workers/jobs/`. */
export const jobSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('optimize'),
    surface: z.boolean().optional(),
    verify: z.boolean().optional(),
    /** Finishes and checks the study's components without optimizing them. */
    asDrawn: z.boolean().optional(),
    /** In place of the study's own; the run's copy of the study names it. */
    method: id.optional(),
    /** The same for all runs of one comparison of methods. */
    comparison: id.optional(),
    sweep,
  }),
  z.strictObject({
    kind: z.literal('solve'),
    /** Takes the part as one cell of a lattice, and finds that lattice's stiffness. */
    asCell: z.boolean().optional(),
    sweep,
  }),
  z.strictObject({ kind: z.literal('front') }),
  z.strictObject({ kind: z.literal('front-design') }),
]);
export type Job = z.infer<typeof jobSchema>;

const FORMATS = Object.keys(EXPORT_FORMATS) as ExportFormat[];

/** `interrupted`: the application ended while the run was under way or waiting. */
export type RunState =
  'queued' | 'running' | 'paused' | 'done' | 'cancelled' | 'failed' | 'interrupted';

export interface RunInfo {
  readonly id: string;
  readonly projectId: string;
  readonly studyId: string;
  readonly name: string;
  readonly job: Job;
  readonly state: RunState;
  readonly createdAt: number;
  /** Why it failed, fit to show. */
  readonly error?: string;
  /** The iteration that `runs.resume` would continue from; without one it starts again. */
  readonly checkpointIteration?: number;
  /** Once it is done. */
  readonly summary?: Summary;
}

export interface RunDetail extends RunInfo {
  /** The study as it was when the run was started. */
  readonly study: Study;
  /** So far. */
  readonly history: IterationRecord[];
  /** The iterations that `results.frame` has, ascending. Long runs keep every nth. */
  readonly frames: number[];
}

export interface ResultSurface {
  /** The finished part; for an analysis, the part as given. */
  readonly mesh: TriangleMesh;
  /** One entry per load case, at the mesh's vertices; empty if this surface was not analysed. */
  readonly fields: readonly SurfaceFields[];
  /** In mm3. */
  readonly volume?: number;
}

export type { PrintMap };

/** The volume slider: another share of the envelope than the run's own. */
const atVolume = { ...ofRun, volumeFraction: z.number().positive().max(1).optional() };

export const runRoutes = {
  /** Runs the study as last saved. Bad input shows as a `failed` run with its message. */
  'runs.start': route<RunInfo>()({
    ...inProject,
    studyId: id,
    name: title.optional(),
    job: jobSchema.default({ kind: 'optimize' }),
  }),
  /** Running, paused and waiting runs of all projects, in order. */
  'runs.queue': route<RunInfo[]>()({}),
  'runs.get': route<RunDetail>()(ofRun),
  'runs.pause': route<RunInfo>()(ofRun),
  /** Continues a paused run, or queues a cancelled, failed or interrupted one from its checkpoint. */
  'runs.resume': route<RunInfo>()(ofRun),
  /** Replies once the work has stopped. */
  'runs.cancel': route<RunInfo>()(ofRun),
  'runs.rename': route<RunInfo>()({ ...ofRun, name: title }),
  'runs.delete': route<void>()(ofRun),

  /** A newer slider position for the same run ends one that still waits, as `superseded`. */
  'results.surface': route<ResultSurface>()(atVolume),
  /** The cells at an iteration of `frames`; by default the latest. */
  'results.frame': route<CellView>()({ ...ofRun, iteration: z.int().positive().optional() }),
  'results.printMaps': route<PrintMap[]>()({
    ...atVolume,
    direction: vec3Schema.optional(),
    angle: z.number().min(0).max(90).optional(),
  }),
  /** Something else that the run's kind of job stored, by name. */
  'results.extra': route<unknown>()({ ...ofRun, name: id }),
  'results.export': route<{ delivery: Delivery; warnings: string[] }>()({
    ...atVolume,
    format: z.enum([...FORMATS, 'summary']),
  }),
};
