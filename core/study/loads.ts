/** Supports and loads. They belong to geometry, never to node numbers. */
import * as z from 'zod';
import { historySchema } from './analysis';
import { regionSchema, vec3Schema } from './shapes';

export const onSurface = {
  name: z.string().optional(),
  on: regionSchema,
  keep: z
    .number()
    .nonnegative()
    .optional()
    .describe('Depth in mm of material kept under the region; two cells by default.'),
};

export const lettersSchema = z
  .string()
  .regex(/^[xyz]{1,3}$/, 'Give the held directions as letters, such as "xyz" or "z".');

export const remoteSchema = z
  .strictObject({
    point: vec3Schema,
    link: z
      .enum(['rigid', 'distributing'])
      .optional()
      .describe(
        'By default rigid for a support, and otherwise distributing, which adds no stiffness.',
      ),
  })
  .describe('Acts at a point that is linked to the region. For meshes and 2D studies.');
export type Remote = z.infer<typeof remoteSchema>;

export const supportSchema = z.strictObject({
  ...onSurface,
  fix: lettersSchema.default('xyz').describe('The held directions, as letters.'),
  displacement: vec3Schema
    .optional()
    .describe('In mm, along the held directions. For meshes and 2D studies.'),
  remote: remoteSchema
    .extend({
      fixRotation: lettersSchema
        .optional()
        .describe('The axes about which it cannot turn, as letters. By default it turns freely.'),
    })
    .describe('Holds a point that is linked to the region. For meshes and 2D studies.')
    .optional(),
});
export type Support = z.infer<typeof supportSchema>;

const loadSchema = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('force'),
    force: vec3Schema.describe('The total in N, spread as a uniform traction.'),
    ...onSurface,
    remote: remoteSchema.optional(),
  }),
  z.strictObject({
    type: z.literal('moment'),
    moment: vec3Schema.describe("In N mm, about the region's centroid."),
    ...onSurface,
    remote: remoteSchema.optional(),
  }),
  z.strictObject({
    type: z.literal('pressure'),
    pressure: z.number().describe('In MPa; positive pushes on the surface.'),
    ...onSurface,
  }),
  z.strictObject({
    type: z.literal('bearing'),
    force: vec3Schema.describe('A bearing presses that total in N on one side of its bore.'),
    ...onSurface,
  }),
  z.strictObject({
    type: z.literal('acceleration'),
    name: z.string().optional(),
    acceleration: vec3Schema.describe(
      'Body force per unit mass in mm/s2: gravity is [0, 0, -9810].',
    ),
  }),
]);
export type Load = z.infer<typeof loadSchema>;

export const loadCaseSchema = z.strictObject({
  name: z.string().optional(),
  weight: z.number().nonnegative().default(1).describe("Of this case's compliance in the sum."),
  loads: z.array(loadSchema).describe('Those that act at the same time.'),
  history: historySchema.optional(),
});
export type LoadCase = z.infer<typeof loadCaseSchema>;
