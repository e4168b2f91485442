/** What a study attaches to a region besides supports and loads. */
import * as z from 'zod';
import { directionSchema } from './goal';
import { onSurface, remoteSchema } from './loads';

const rate = z.number().nonnegative();

export const springSchema = z.strictObject({
  ...onSurface,
  stiffness: z
    .tuple([rate, rate, rate])
    .describe('To the ground along x, y and z: the total in N/mm, spread evenly over the region.'),
});

export const pointMassSchema = z.strictObject({
  ...onSurface,
  mass: z.number().positive().describe('In kg; spread evenly over the region unless it is remote.'),
  remote: remoteSchema.optional(),
});

export const outputPortSchema = z
  .strictObject({
    ...onSurface,
    direction: directionSchema.describe('The way that the region is meant to move.'),
  })
  .describe('Where a compliant mechanism delivers its motion. The loads are its input.');
