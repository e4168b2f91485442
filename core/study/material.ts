import * as z from 'zod';

const materialPropertiesSchema = z.strictObject({
  name: z.string().optional(),
  youngsModulus: z.number().positive().describe('In MPa.'),
  poissonsRatio: z.number().gt(-1).lt(0.5).describe('About 0.3 for metals.'),
  density: z
    .number()
    .positive()
    .optional()
    .describe('In kg/m3. Mass, self-weight and vibration need it.'),
  yieldStrength: z.number().positive().optional().describe('In MPa. The safety factor needs it.'),
});
export type Material = z.infer<typeof materialPropertiesSchema>;

export const materialSchema = z.union([
  z.string().describe('A name from the material library.'),
  materialPropertiesSchema,
]);
