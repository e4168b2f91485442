/**
 * The simple solids that a frame is made of. A study lists them under `components` as its starting
 * layout, and a summary lists a result's in the same form. In the code they are "members", since an
 * assembly has components too.
 */
import * as z from 'zod';
import { directionSchema } from './goal';
import { vec3Schema } from './shapes';

const length = z.number().positive();
const point = vec3Schema.meta({ quantity: 'length' });

const shared = {
  name: z.string().optional(),
  locked: z.boolean().optional().describe('The optimizer neither moves, sizes nor removes it.'),
  presence: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe('How much of it is there while the optimizer decides; 1 by default.'),
  imageOf: z
    .int()
    .positive()
    .optional()
    .describe('In a result: the number, from 1, of the component that symmetry copied it from.'),
};

const ends = { from: point, to: point };

const cuboid = {
  center: point,
  size: z.tuple([length, length, length]).describe('Along its own x, y and z, in mm.'),
  rotate: vec3Schema.optional().describe('Degrees about the fixed x, then y, then z axis.'),
};

const wall = z.number().nonnegative();

const faceSchema = z.strictObject({
  normal: directionSchema.describe('Out of the material.'),
  distance: z.number().describe('From "center" along the normal, in mm.'),
  notch: z
    .int()
    .positive()
    .optional()
    .describe('Faces with the same number bound one notch; the others bound the solid.'),
});

const memberSchema = z.discriminatedUnion('type', [
  z
    .strictObject({
      type: z.literal('bar'),
      ...ends,
      width: length.describe('In mm.'),
      ends: z
        .enum(['round', 'square'])
        .optional()
        .describe('Round ends, the default, reach half the width past "from" and "to".'),
      ...shared,
    })
    .describe('A strip of the plane xy, through the whole part along z.'),
  z
    .strictObject({
      type: z.literal('rod'),
      ...ends,
      diameter: length.describe('In mm.'),
      ...shared,
    })
    .describe('A cylinder with flat ends.'),
  z.strictObject({ type: z.literal('block'), ...cuboid, ...shared }),
  z.strictObject({
    type: z.literal('hollow-box'),
    ...cuboid,
    walls: z
      .tuple([wall, wall, wall, wall, wall, wall])
      .describe('At its own -x, +x, -y, +y, -z and +z, in mm. 0 leaves that side open.'),
    ...shared,
  }),
  z.strictObject({
    type: z.literal('polyhedron'),
    center: point,
    faces: z.array(faceSchema).min(4).max(32),
    ...shared,
  }),
]);

const MOST_MEMBERS = 1000;

export const membersSchema = z
  .array(memberSchema)
  .max(MOST_MEMBERS)
  .describe('The starting layout of a method that moves bars, rods and blocks.');

export type Member = z.infer<typeof memberSchema>;
export type MemberOf<Type extends Member['type']> = Extract<Member, { type: Type }>;

export const memberLabel = ({ name }: Member, index: number): string =>
  name ? `Component "${name}"` : `Component ${index + 1}`;
