import * as z from 'zod';
import { materialSchema } from './material';
import { regionSchema, type Body, type Shape } from './shapes';

export const MESH_EXTENSIONS = ['inp', 'msh', 'bdf', 'dat', 'nas', 'fem', 'blk'] as const;

export const extensionOf = (path: string): string =>
  /\.([^./\\]*)$/.exec(path)?.[1].toLowerCase() ?? '';

export const isMeshFile = (path: string): boolean =>
  MESH_EXTENSIONS.some((extension) => extension === extensionOf(path));

export const isMeshShape = (shape: Shape): shape is Shape & { type: 'file' } =>
  shape.type === 'file' && isMeshFile(shape.path);

const PLANE_FORMULATIONS = ['plane-stress', 'plane-strain', 'axisymmetric'] as const;

const fileSettingsSchema = z.strictObject({
  supports: z.boolean().optional().describe("False leaves out the file's supports."),
  loads: z.boolean().optional().describe("False leaves out the file's load cases."),
  keep: z
    .number()
    .nonnegative()
    .optional()
    .describe("Depth in mm kept under the file's supports and loads; two elements by default."),
  forceUnits: z
    .enum(['N', 'kN', 'lbf'])
    .optional()
    .describe('By default lbf for a file in inches or feet, and N for any other.'),
});

export const meshSettingsSchema = z.strictObject({
  cellSize: z
    .number()
    .positive()
    .optional()
    .describe('In mm; by default one that gives a run of about a minute.'),
  formulation: z
    .enum(PLANE_FORMULATIONS)
    .optional()
    .describe('Makes a 2D study of the section halfway up z. Axisymmetric parts turn about y.'),
  thickness: z
    .number()
    .positive()
    .optional()
    .describe("Of a plane study, in mm; by default the bodies' height or the file's thickness."),
  order: z
    .literal([1, 2])
    .optional()
    .describe('Linear (the default) or quadratic elements, for a 2D study of shapes.'),
  refine: z
    .int()
    .min(0)
    .max(5)
    .optional()
    .describe('How many times the edges of an imported mesh of linear elements are halved.'),
  keep: regionSchema.optional().describe('Elements that stay: sets, or shapes around them.'),
  design: regionSchema.optional().describe('The only elements that may be removed.'),
  materials: z
    .array(
      z.strictObject({
        on: regionSchema.describe('The elements: sets, or shapes around them.'),
        material: materialSchema,
      }),
    )
    .optional()
    .describe('Elements of another material; a later entry overrides an earlier.'),
  file: fileSettingsSchema.optional().describe('How the content of a mesh file is used.'),
});
export type MeshSettings = z.infer<typeof meshSettingsSchema>;

/** Whether the assembled model serves a study, rather than the voxel grid. */
export const usesMeshModel = (study: { bodies: readonly Body[]; mesh?: MeshSettings }): boolean =>
  study.mesh?.formulation !== undefined || study.bodies.some(({ shape }) => isMeshShape(shape));
