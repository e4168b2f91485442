/** What a run is to achieve. core/methods/quantities.ts gives each name its meaning. */
import * as z from 'zod';
import { vec3Schema } from './shapes';

const bound = (meaning: string): z.ZodOptional<z.ZodNumber> =>
  z.number().positive().optional().describe(meaning);

export const directionSchema = vec3Schema.refine(
  (vector) => vector.some((value) => value !== 0),
  'A direction cannot be [0, 0, 0].',
);

const deflectionSchema = z.strictObject({
  at: vec3Schema.describe('A point of a loaded or kept region.'),
  direction: directionSchema.optional().describe('Only motion along this counts, either way.'),
  loadCase: z.string().optional().describe("A load case's name; all of them by default."),
  max: z.number().positive().describe('In mm.'),
});
export type Deflection = z.infer<typeof deflectionSchema>;

const probeLimitSchema = z.strictObject({
  probe: z
    .union([z.string(), z.record(z.string(), z.number().positive())])
    .describe(
      'The name of one of "assembly.probes", or a weight for each of several to be summed.',
    ),
  loadCase: z.string().optional().describe("A load case's name; all of them by default."),
  max: z.number().positive().describe('In mm.'),
});
export type ProbeLimit = z.infer<typeof probeLimitSchema>;

const limitsSchema = z.strictObject({
  stress: bound('The highest von Mises stress in any load case, away from supports, in MPa.'),
  safetyFactor: bound("The least ratio of the material's yield strength to that stress."),
  displacement: bound('The farthest that any point may move in any load case, in mm.'),
  deflections: z.array(deflectionSchema).optional().describe('How far single points may move.'),
  probes: z.array(probeLimitSchema).optional().describe('How far components may deform.'),
  compliance: bound('The highest weighted sum of f.u over the load cases, in N mm.'),
  worstCompliance: bound('The highest f.u in any one of the scenarios, in N mm.'),
  frequency: bound('The lowest natural frequency that is allowed, in Hz.'),
  bucklingFactor: bound('The least factor on any load case at which the part may buckle.'),
});

export const goalSchema = z.strictObject({
  minimize: z
    .enum(['compliance', 'volume', 'stress', 'displacement', 'probes', 'dynamicCompliance'])
    .optional()
    .describe('Volume when there are limits and no volume fraction; otherwise compliance.'),
  maximize: z
    .enum(['safetyFactor', 'motion', 'frequency', 'bucklingFactor'])
    .optional()
    .describe('In place of "minimize". The motion is that of "outputPort".'),
  volumeFraction: z
    .number()
    .positive()
    .max(1)
    .optional()
    .describe('Of the whole envelope, keep regions included.'),
  limits: limitsSchema.optional(),
  mode: z
    .int()
    .min(1)
    .max(20)
    .optional()
    .describe('Which natural frequency is maximized; the first by default.'),
  largeDeflection: z
    .boolean()
    .optional()
    .describe('Minimizes the compliance of the part as the load deforms it.'),
});
export type Goal = z.infer<typeof goalSchema>;
export type GoalLimits = z.infer<typeof limitsSchema>;
export type ObjectiveName = NonNullable<Goal['minimize'] | Goal['maximize']>;

/** The keys of a section of the study that ask for something. */
export const keysInUse = <T extends object>(section: T | undefined): (keyof T & string)[] =>
  Object.entries(section ?? {}).flatMap(([key, value]) =>
    value === undefined || value === false || (Array.isArray(value) && value.length === 0)
      ? []
      : [key as keyof T & string],
  );

/** Whether the goal maximizes or limits a quantity. */
export const looksAt = (goal: Goal = {}, name: 'frequency' | 'bucklingFactor'): boolean =>
  goal.maximize === name || goal.limits?.[name] !== undefined;

export function objectiveOf(goal: Goal = {}): { name: ObjectiveName; maximize: boolean } {
  if (goal.maximize) return { name: goal.maximize, maximize: true };
  const lightest = goal.volumeFraction === undefined && keysInUse(goal.limits).length > 0;
  return { name: goal.minimize ?? (lightest ? 'volume' : 'compliance'), maximize: false };
}

export const isStress = (name: string): boolean => name === 'stress' || name === 'safetyFactor';

/** Whether the goal looks at stress, which costs more and turns faster with the design than stiffness. */
export const involvesStress = ({ goal }: { goal?: Goal }): boolean =>
  [objectiveOf(goal).name, ...keysInUse(goal?.limits)].some(isStress);
