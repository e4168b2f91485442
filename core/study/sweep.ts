/** A sweep: the study run once for each combination of values of some of its keys. */
import * as z from 'zod';

export const MOST_SWEEP_RUNS = 10_000;

const variableSchema = z.strictObject({
  key: z.string().describe('Such as "goal.volumeFraction" or "loadCases[0].loads[0].force[2]".'),
  values: z.array(z.unknown()).min(1).optional().describe('A list, in place of a range.'),
  from: z.number().optional().describe('The first value of a range.'),
  to: z.number().optional().describe('Its last value.'),
  step: z.number().positive().optional().describe('The distance between its values.'),
  count: z.int().min(2).optional().describe('In place of "step": how many values.'),
  logarithmic: z.boolean().optional().describe('Spaces "count" values by a factor.'),
});
export type SweepVariable = z.infer<typeof variableSchema>;

export const sweepSchema = z.strictObject({
  vary: z.array(variableSchema).default([]).describe('The keys, each with its values.'),
  paired: z
    .boolean()
    .optional()
    .describe('Takes the first value of each key together, then the second, and so on.'),
  solve: z.boolean().optional().describe('Analyses the part as given, instead of optimizing it.'),
});
export type SweepSettings = z.infer<typeof sweepSchema>;
