/** The front of compliance against volume, and the choice of a material on it. */
import * as z from 'zod';
import { MOST_FRONT_POINTS } from './limits';
import { materialSchema } from './material';

export const FRONT_DEFAULTS = { anchor: 0.1, points: 20, starts: 3, passes: 3, refits: 2, seed: 1 };

export const frontSchema = z.strictObject({
  precise: z
    .boolean()
    .optional()
    .describe('Optimizes every point, instead of predicting the front from one run.'),
  anchor: z
    .number()
    .positive()
    .max(0.9)
    .optional()
    .describe(
      'The volume fraction of the one run; by default the kept regions and a tenth of the rest.',
    )
    .meta({ title: 'Fitted at', quantity: 'percent' }),
  points: z
    .int()
    .min(2)
    .max(MOST_FRONT_POINTS)
    .optional()
    .describe('Of a precise front, evenly spaced up to the solid part; 20 by default.'),
  volumeFractions: z
    .array(z.number().positive().max(1))
    .min(1)
    .max(MOST_FRONT_POINTS)
    .optional()
    .describe('In place of "points".'),
  starts: z
    .int()
    .min(1)
    .max(50)
    .optional()
    .describe('Layouts that each point starts from: uniform, then with holes; 3 by default.'),
  passes: z
    .int()
    .min(0)
    .max(10)
    .optional()
    .describe(
      'How often each point starts again from better designs beside it; 3 at most by default.',
    ),
  seed: z.int().nonnegative().optional().describe('Of the holes; 1 by default.'),
  maxDisplacement: z
    .number()
    .positive()
    .optional()
    .describe(
      "In mm. Chooses the material that is lightest within it; the goal's limit by default.",
    )
    .meta({ title: 'Displacement', quantity: 'length' }),
  maxCompliance: z
    .number()
    .positive()
    .optional()
    .describe(
      "In N mm. Chooses the material that is lightest within it; the goal's limit by default.",
    )
    .meta({ title: 'Compliance', quantity: 'compliance' }),
  materials: z
    .array(materialSchema)
    .min(1)
    .optional()
    .describe(
      'To choose from: names, families such as "Printed metal", or properties; the library by default.',
    ),
  refits: z
    .int()
    .min(0)
    .max(10)
    .optional()
    .describe('The most runs that check the volumes of the leading materials; 2 by default.'),
});
export type FrontSettings = z.infer<typeof frontSchema>;
