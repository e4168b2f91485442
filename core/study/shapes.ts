/** Solids, and the regions that pick part of a surface. */
import * as z from 'zod';

export const vec3Schema = z.tuple([z.number(), z.number(), z.number()]);
export const LENGTH_UNITS = ['mm', 'cm', 'm', 'inch', 'ft', 'um'] as const;
export type LengthUnit = (typeof LENGTH_UNITS)[number];

const transformSchema = z
  .strictObject({
    scale: z.union([z.number().positive(), vec3Schema]).optional(),
    rotate: vec3Schema.optional().describe('Degrees about the fixed x, then y, then z axis.'),
    translate: vec3Schema.optional(),
  })
  .describe('Scales and rotates about the origin, then translates.');
export type Transform = z.infer<typeof transformSchema>;

const placed = { transform: transformSchema.optional() };
const loopSchema = z.array(z.tuple([z.number(), z.number()])).min(3);

const primitiveSchemas = [
  z.strictObject({ type: z.literal('box'), min: vec3Schema, max: vec3Schema, ...placed }),
  z.strictObject({
    type: z.literal('cylinder'),
    from: vec3Schema,
    to: vec3Schema,
    diameter: z.number().positive(),
    ...placed,
  }),
  z.strictObject({
    type: z.literal('sphere'),
    center: vec3Schema,
    diameter: z.number().positive(),
    ...placed,
  }),
  z.strictObject({
    type: z.literal('extrusion'),
    outline: loopSchema.describe('A polygon in the plane z = 0.'),
    holes: z.array(loopSchema).optional().describe('Polygons inside the outline.'),
    height: z.number().positive().describe('Along +z, in mm.'),
    ...placed,
  }),
  z.strictObject({
    type: z.literal('patch'),
    points: z
      .array(z.array(z.array(z.number()).min(2).max(3)).min(2))
      .min(2)
      .describe(
        'Rows of the control points of a NURBS patch in z = 0: x, y and an optional weight.',
      ),
    degrees: z
      .tuple([z.int().min(1).max(5), z.int().min(1).max(5)])
      .optional()
      .describe('Along a row and across the rows; by default 2, or 1 where there are two points.'),
    knots: z
      .tuple([z.array(z.number()), z.array(z.number())])
      .optional()
      .describe(
        'Two lists: the open knot vectors along a row and across the rows; by default evenly spaced.',
      ),
    height: z.number().positive().describe('Along +z, in mm.'),
    ...placed,
  }),
  z.strictObject({
    type: z.literal('file'),
    path: z
      .string()
      .min(1)
      .describe('A STEP, STL, 3MF or OBJ part, or a finite element mesh, relative to the study.'),
    units: z.enum(LENGTH_UNITS).optional().describe('For files that state none; mm by default.'),
    facets: z
      .enum(['fine', 'coarse'])
      .optional()
      .describe(
        'How a STEP file is divided into triangles. "coarse" is quicker, and renumbers the triangles but not the faces; "fine" by default.',
      ),
    ...placed,
  }),
] as const;

/** `subtract` takes the later shapes away from the first. */
export interface BooleanShape {
  type: 'union' | 'subtract' | 'intersect';
  shapes: Shape[];
  transform?: Transform;
}
export type Shape = z.infer<(typeof primitiveSchemas)[number]> | BooleanShape;
export type FileShape = Extract<Shape, { type: 'file' }>;
export type Facets = NonNullable<FileShape['facets']>;

const booleanSchema = z.strictObject({
  type: z.enum(['union', 'subtract', 'intersect']),
  shapes: z
    .array(z.lazy((): z.ZodType<Shape> => shapeSchema))
    .min(1)
    .describe('"subtract" takes the later ones away from the first.'),
  ...placed,
});

export const shapeSchema: z.ZodType<Shape> = z
  .discriminatedUnion('type', [...primitiveSchemas, booleanSchema])
  .meta({ id: 'shape' });

const bodyName = z.string().describe("A body's name.");
const indexList = z.array(z.int().nonnegative()).min(1);

const regionItemSchema = z
  .discriminatedUnion('type', [
    ...primitiveSchemas,
    booleanSchema,
    z
      .strictObject({
        type: z.literal('faces'),
        body: bodyName,
        faces: indexList.describe('Numbered from 0, as the application writes them.'),
      })
      .describe("Faces of a body, numbered from 0 as in the body's own surface."),
    z
      .strictObject({
        type: z.literal('triangles'),
        body: bodyName,
        triangles: indexList.describe('Numbered from 0, as the application writes them.'),
      })
      .describe("Painted triangles of a body's own surface, numbered from 0."),
    z
      .strictObject({
        type: z.literal('set'),
        name: z.string().describe('Of a set of an imported mesh.'),
      })
      .describe('A named set of an imported finite element mesh.'),
  ])
  .meta({ id: 'region' });
export type RegionItem = z.infer<typeof regionItemSchema>;

export const regionSchema = z
  .union([regionItemSchema, z.array(regionItemSchema).min(1)])
  .describe("The part's true surface inside these shapes, borders included, or picked faces.");
export type Region = z.infer<typeof regionSchema>;

export const regionItems = (region: Region): RegionItem[] =>
  Array.isArray(region) ? region : [region];

export const bodySchema = z.strictObject({
  name: z.string().optional(),
  role: z
    .enum(['design', 'keep', 'avoid'])
    .default('design')
    .describe('Its material may be removed, must stay, or must be absent.'),
  shape: shapeSchema,
});
export type Body = z.infer<typeof bodySchema>;
