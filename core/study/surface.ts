import * as z from 'zod';

export const surfaceSettingsSchema = z.strictObject({
  remesh: z
    .boolean()
    .optional()
    .describe('Whether the finished surface gets even, well-shaped triangles; true by default.'),
  edgeLength: z
    .number()
    .positive()
    .optional()
    .describe('The longest edge that remeshing aims for, in mm; one cell by default.'),
  verificationCellSize: z
    .number()
    .positive()
    .optional()
    .describe('In mm, for the analysis of the finished part; half a cell by default.'),
});
