/** The components that a part is tied to. */
import * as z from 'zod';
import type { SuperelementInspection } from '../../../core/pipeline/assembly/inspect';
import type { ComponentView } from '../../../core/pipeline/assembly/view';
import { SUPERELEMENT_FORMATS, type ComponentSettings } from '../../../core/study/assembly';
import { studySchema } from '../../../core/study/schema';
import { inProject, route, upload, type Delivery } from './route';

export type { ComponentView, SuperelementInspection };

const ofComponent = { ...inProject, study: studySchema, component: z.string() };

export const assemblyRoutes = {
  /** What a superelement file of the project holds. */
  'assembly.file': route<SuperelementInspection>()({ ...inProject, path: z.string() }),
  /** Keeps a file that labels or places a superelement's rows, and gives its path. */
  'assembly.attach': route<string>()({ ...inProject, ...upload }),
  'assembly.view': route<ComponentView[]>()({ ...inProject, study: studySchema }),
  /** Keeps the condensed component in the project, and gives the settings that use it. */
  'assembly.condense': route<ComponentSettings>()(ofComponent),
  /** A format of several files comes as a zip. */
  'assembly.export': route<Delivery>()({ ...ofComponent, format: z.enum(SUPERELEMENT_FORMATS) }),
};
