/** What the editor asks while a study is being set up. None of it changes a study. */
import * as z from 'zod';
import type { Bounds, Patch, TriangleMesh } from '../../../core/geometry/types';
import type { MethodDescription } from '../../../core/methods/registry';
import type { MeshInspection } from '../../../core/pipeline/mesh/inspect';
import type { Checklist, Preview } from '../../../core/pipeline/preview';
import type { LibraryMaterial } from '../../../core/study/materials';
import { studySchema } from '../../../core/study/schema';
import { companions, inProject, route, upload, type Delivery } from './route';
import { bodySchema, regionSchema, shapeSchema, type LengthUnit } from '../../../core/study/shapes';

export interface ImportedFile {
  /** For a `file` shape's `path`. Differs from the name if another file already has that. */
  readonly path: string;
  /** A CAD part or surface mesh, a finite element mesh, a superelement's matrices, or a CSV table. */
  readonly kind: 'part' | 'mesh' | 'superelement' | 'table';
  /** False if the format has no units, so that the user must be asked; sizes then assume mm. */
  readonly unitsKnown: boolean;
  readonly suggestedUnits?: LengthUnit;
  readonly bounds?: Bounds;
  readonly volume?: number;
  /** What was repaired or skipped. */
  readonly warnings: string[];
}

export type { Checklist, MeshInspection, Preview };
export type CheckItem = Checklist['items'][number];
export type MethodCard = MethodDescription;
export type MaterialCard = LibraryMaterial;

export const setupRoutes = {
  /** Reads the file to check it, then keeps it in the project. */
  'files.import': route<ImportedFile>()({ ...inProject, ...upload, files: companions }),
  /**
   * A shape's own surface in mm, transform applied. Its `faceIds` and triangle numbers are those
   * that `faces` and `triangles` regions mean.
   */
  'geometry.surface': route<{ mesh: TriangleMesh; volume: number; warnings: string[] }>()({
    ...inProject,
    shape: shapeSchema,
  }),
  /** The piece of the part's surface that a region means. */
  'geometry.region': route<Pick<Patch, 'cornersPerItem' | 'corners'>>()({
    ...inProject,
    bodies: z.array(bodySchema),
    region: regionSchema,
  }),
  /** The counts, sets, supports and load cases of a finite element mesh. */
  'geometry.mesh': route<MeshInspection>()({ ...inProject, path: z.string() }),
  /** A newer check of the same project ends one that still waits, with the code `superseded`. */
  'setup.check': route<Checklist>()({ ...inProject, study: studySchema }),
  'setup.preview': route<Preview>()({ ...inProject, study: studySchema }),
  'catalog.methods': route<MethodCard[]>()({}),
  'catalog.materials': route<MaterialCard[]>()({}),
  /** The JSON Schema of the study file, for generated forms. */
  'catalog.studySchema': route<Record<string, unknown>>()({}),
};

export const appRoutes = {
  'app.info': route<{
    version: string;
    host: 'electron' | 'browser';
    nativeDialogs: boolean;
    threads: number;
    projectsFolder: string;
    /** A project that was named at the start, to open in place of the start screen. */
    startProjectId?: string;
  }>()({}),
  /** Settings such as the theme outlive the page's storage, which depends on the port. */
  'app.settings': route<Record<string, unknown>>()({}),
  'app.saveSettings': route<void>()({ settings: z.record(z.string(), z.json()) }),
  /** Hands the user a file that the page made, such as a screenshot. */
  'app.saveFile': route<Delivery>()(upload),
};
