/** The study file: JSON in mm, N, MPa, kg/m3 and Hz. Each section has its own file beside this. */
import * as z from 'zod';
import { assemblySchema } from './assembly';
import { analysisSchema } from './analysis';
import { outputPortSchema, pointMassSchema, springSchema } from './attachments';
import { frontSchema } from './front';
import { goalSchema } from './goal';
import { heatSchema } from './heat';
import { loadCaseSchema, supportSchema } from './loads';
import { checkMagnitudes } from './magnitudes';
import { manufacturingSchema } from './manufacturing';
import { materialSchema } from './material';
import { membersSchema } from './members';
import { meshSettingsSchema } from './mesh';
import { scenariosSchema } from './scenarios';
import { bodySchema } from './shapes';
import { solverSettingsSchema } from './solver';
import { surfaceSettingsSchema } from './surface';
import { sweepSchema } from './sweep';

export const STUDY_VERSION = 1;

/**
 * A study that is still being set up is valid too: what a run needs beyond this shape, such as a
 * load, is checked before the run, with a message of its own.
 */
const sections = z.strictObject({
  $schema: z.string().optional().describe('Where an editor finds this schema.'),
  version: z.literal(STUDY_VERSION).describe('Of the format; every study states it.'),
  name: z.string().optional(),
  description: z.string().optional(),
  bodies: z.array(bodySchema).default([]),
  material: materialSchema.optional(),
  supports: z.array(supportSchema).default([]),
  loadCases: z.array(loadCaseSchema).default([]),
  scenarios: scenariosSchema.optional(),
  springs: z.array(springSchema).optional(),
  outputPort: outputPortSchema.optional(),
  heat: heatSchema.optional(),
  pointMasses: z.array(pointMassSchema).optional(),
  assembly: assemblySchema.optional(),
  mesh: meshSettingsSchema.optional(),
  analysis: analysisSchema.optional(),
  goal: goalSchema.optional(),
  manufacturing: manufacturingSchema.optional(),
  method: z
    .looseObject({ name: z.string().optional() })
    .optional()
    .describe("A method's id and its parameters; by default the best method for the goal."),
  components: membersSchema.optional(),
  surface: surfaceSettingsSchema.optional(),
  solver: solverSettingsSchema.optional(),
  preview: z
    .boolean()
    .optional()
    .describe(
      'A quick look: at most about 30,000 cells on the grid, a short run, and a part that is smoothed but not verified.',
    ),
  front: frontSchema.optional(),
  sweep: sweepSchema.optional(),
});

export const studySchema = sections.superRefine((study, issues) => checkMagnitudes(study, issues));

export type Study = z.infer<typeof studySchema>;
/** A study as written, before defaults are filled in. */
export type StudyInput = z.input<typeof studySchema>;
