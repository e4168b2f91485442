/** Many loads: each scenario is a sum of the study's load cases, each times a factor. */
import * as z from 'zod';

export const MOST_SCENARIOS = 200_000;

const loadCase = z.string().describe("A load case's name.");
const deviation = z.number().nonnegative().describe('The standard deviation of the factor.');

const factorSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('normal'), loadCase, mean: z.number().default(0), deviation }),
  z
    .strictObject({ type: z.literal('uniform'), loadCase, min: z.number(), max: z.number() })
    .refine(({ min, max }) => min <= max, '"min" cannot be above "max".'),
  z.strictObject({
    type: z.literal('lognormal'),
    loadCase,
    mean: z
      .number()
      .positive()
      .describe('Of the factor itself, not of its logarithm; a lognormal factor must state it.'),
    deviation,
  }),
  z.strictObject({ type: z.literal('constant'), loadCase, value: z.number().default(1) }),
]);
export type ScenarioFactor = z.infer<typeof factorSchema>;

export const scenariosSchema = z.strictObject({
  path: z
    .string()
    .optional()
    .describe('A CSV table: a row for each scenario, and a column of factors for each load case.'),
  decimalMark: z
    .enum(['point', 'comma'])
    .optional()
    .describe("Of the table's numbers; by default as they show."),
  factors: z
    .array(factorSchema)
    .optional()
    .describe('How the factor on a load case is drawn. With no table, one not listed is 1.'),
  count: z
    .int()
    .min(1)
    .max(MOST_SCENARIOS)
    .optional()
    .describe('How many scenarios are drawn when there is no table; 1,000 by default.'),
  seed: z.int().nonnegative().optional().describe('Of the draws; 1 by default.'),
  measure: z
    .enum(['mean', 'mean-plus-deviation', 'cvar', 'worst'])
    .optional()
    .describe('What stands for the compliance of all scenarios; the mean by default.'),
  deviations: z
    .number()
    .nonnegative()
    .optional()
    .describe('How many standard deviations are added to the mean; 2 by default.'),
  confidence: z
    .number()
    .min(0)
    .lt(1)
    .optional()
    .describe('CVaR is the mean of the scenarios beyond this share; 0.95 by default.'),
  evaluation: z
    .enum(['exact', 'hadamard', 'rademacher'])
    .optional()
    .describe(
      'Exact, or estimated by that kind of probe. By default exact, unless the rank is high.',
    ),
  probes: z.int().min(1).max(1024).optional().describe('Of an estimate; 10 by default.'),
});
export type ScenarioSettings = z.infer<typeof scenariosSchema>;
