/** Projects and the studies in them. Every change is on disk by the time its reply arrives. */
import * as z from 'zod';
import { studySchema, type Study } from '../../../core/study/schema';
import { bytes, companions, id, inProject, route, title, upload, type Delivery } from './route';
import type { RunInfo } from './runs';

export interface ProjectCard {
  readonly id: string;
  readonly name: string;
  /** Where the file is, for display. */
  readonly path: string;
  /** Times are milliseconds since 1970. */
  readonly modifiedAt: number;
  readonly sizeBytes: number;
  readonly studies: number;
  readonly runs: number;
  /** A PNG image. */
  readonly thumbnail?: Uint8Array;
  /** Why it cannot be opened, if so. */
  readonly problem?: string;
}

export interface ExampleCard {
  readonly id: string;
  readonly name: string;
  readonly description?: string;
  /** A PNG image. */
  readonly thumbnail?: Uint8Array;
}

export interface StudyRecord {
  readonly id: string;
  readonly study: Study;
  readonly modifiedAt: number;
}

export interface ProjectFile {
  /** What a study's `path` says to mean this file. */
  readonly path: string;
  readonly sizeBytes: number;
}

export interface OpenProject {
  readonly id: string;
  readonly name: string;
  readonly path: string;
  /** In order of creation; never empty. */
  readonly studies: StudyRecord[];
  readonly runs: RunInfo[];
  readonly files: ProjectFile[];
  /** Whatever `projects.saveView` was last given. */
  readonly view?: unknown;
  /** Set when changes cannot be saved: says why, and what to do. */
  readonly readOnly?: string;
}

export type StudyImport =
  | { readonly type: 'imported'; readonly record: StudyRecord; readonly warnings: string[] }
  /** Nothing was stored: ask for these files and send the request again with them. */
  | { readonly type: 'missing-files'; readonly names: string[] };

export const projectRoutes = {
  /** Newest first. `search` looks in the names of projects, studies and imported files. */
  'projects.list': route<ProjectCard[]>()({
    search: z.string().max(200).optional(),
    deleted: z.boolean().optional(),
  }),
  'projects.examples': route<ExampleCard[]>()({}),
  /** With one empty study, or a copy of an example. */
  'projects.create': route<OpenProject>()({ name: title.optional(), exampleId: id.optional() }),
  'projects.open': route<OpenProject>()(inProject),
  /** Shows the native dialog (see `nativeDialogs`); undefined if the user cancels. */
  'projects.browse': route<OpenProject | undefined>()({}),
  /** Copies a chosen or dropped `.loadpath` file into the projects folder and opens it. */
  'projects.import': route<OpenProject>()(upload),
  /** Its runs go on; the file is released after the last one. */
  'projects.close': route<void>()(inProject),
  /** The id stays the same. */
  'projects.rename': route<ProjectCard>()({ ...inProject, name: title }),
  'projects.duplicate': route<ProjectCard>()(inProject),
  /** Moves it to the list of deleted projects, from which `projects.restore` brings it back. */
  'projects.delete': route<void>()(inProject),
  'projects.restore': route<ProjectCard>()(inProject),
  /** Removes a deleted project for good. */
  'projects.purge': route<void>()(inProject),
  /** Writes a complete copy. After a native dialog, `project` is that copy, opened. */
  'projects.saveAs': route<{ delivery: Delivery; project?: OpenProject }>()(inProject),
  'projects.saveThumbnail': route<void>()({ ...inProject, png: bytes }),
  /** Keeps the interface's own state, such as the camera and the active study. */
  'projects.saveView': route<void>()({ ...inProject, view: z.json() }),

  'studies.create': route<StudyRecord>()({ ...inProject, study: studySchema.optional() }),
  /** The autosave. Saves are applied in the order in which they were sent. */
  'studies.save': route<{ modifiedAt: number }>()({
    ...inProject,
    studyId: id,
    study: studySchema,
  }),
  /** Deletes its runs too. The last study cannot be deleted. */
  'studies.delete': route<void>()({ ...inProject, studyId: id }),
  /** A study file (or a zip from `studies.export`) and the files that it names, matched by name. */
  'studies.import': route<StudyImport>()({
    ...inProject,
    ...upload,
    files: companions,
  }),
  /** JSON, or a zip of the JSON and its files if it names any. */
  'studies.export': route<Delivery>()({ ...inProject, studyId: id }),
};
