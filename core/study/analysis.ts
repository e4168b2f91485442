/** What is computed beyond the linear statics, for a part as given and for a finished one. */
import * as z from 'zod';
import { MOST_MODES } from './limits';
import { looksAt, type Goal } from './goal';

export const MATERIAL_LAWS = ['st-venant-kirchhoff', 'neo-hookean'] as const;
export type MaterialLaw = (typeof MATERIAL_LAWS)[number];

export const analysisSchema = z.strictObject({
  modes: z
    .int()
    .min(0)
    .max(MOST_MODES)
    .optional()
    .describe('How many natural frequencies are found; none by default.'),
  buckling: z
    .boolean()
    .optional()
    .describe('Finds the factor on each load case at which the part buckles.'),
  bucklingModes: z
    .int()
    .min(1)
    .max(MOST_MODES)
    .optional()
    .describe('How many such factors are found; 1 by default.'),
  largeDeflection: z
    .boolean()
    .optional()
    .describe('Follows each load case as the part changes its shape.'),
  materialLaw: z
    .enum(MATERIAL_LAWS)
    .optional()
    .describe(
      'At large deflection: St Venant-Kirchhoff, the default, for small strains; neo-Hookean for rubber.',
    ),
  loadSteps: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe('At large deflection; 5 by default. A step that fails is halved.'),
  duration: z
    .number()
    .positive()
    .optional()
    .describe('Of the motion under load histories, in seconds; by default up to their last point.'),
  timeStep: z
    .number()
    .positive()
    .optional()
    .describe(
      'In seconds; by default a hundredth of the duration, or less for a history with finer detail.',
    ),
  numericalDamping: z
    .number()
    .min(0)
    .max(1 / 3)
    .optional()
    .describe(
      'Alpha of the HHT method, which damps what the time step cannot resolve; 0.05 by default.',
    ),
});
export type AnalysisSettings = z.infer<typeof analysisSchema>;

export const historySchema = z
  .array(z.tuple([z.number().nonnegative(), z.number()]))
  .min(2)
  .max(100_000)
  .refine(
    (points) => points.every(([time], i) => i === 0 || time > points[i - 1][0]),
    'The times of a history must rise.',
  )
  .describe('Pairs of a time in seconds and a factor on the loads, joined by straight lines.');
export type LoadHistory = z.infer<typeof historySchema>;

/** A history keeps its first factor before its first point, and its last after its last. */
export function factorAt(history: LoadHistory, time: number): number {
  const next = history.findIndex(([at]) => at >= time);
  if (next <= 0) return history.at(next)![1];
  const [[t0, f0], [t1, f1]] = [history[next - 1], history[next]];
  return f0 + ((f1 - f0) * (time - t0)) / (t1 - t0);
}

/** Frequencies that are reported for a goal that looks at them. */
const GOAL_MODES = 3;

/** The study's settings, with whatever its goal looks at turned on. */
export function analysisOf({
  analysis = {},
  goal = {},
}: {
  analysis?: AnalysisSettings;
  goal?: Goal;
}): AnalysisSettings {
  const { modes = 0, buckling, largeDeflection } = analysis;
  const least = looksAt(goal, 'frequency') ? Math.max(GOAL_MODES, goal.mode ?? 1) : 0;
  return {
    ...analysis,
    modes: Math.max(modes, least),
    buckling: buckling || looksAt(goal, 'bucklingFactor'),
    largeDeflection: largeDeflection || goal.largeDeflection,
  };
}
