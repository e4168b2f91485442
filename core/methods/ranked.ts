/** What the methods that rank elements have in common. */
import * as z from 'zod';
import { InputError } from '../errors';
import type { ManufacturingPlan } from '../optimize/manufacturing/plan';
import { keysInUse, objectiveOf } from '../study/goal';
import type { Study } from '../study/schema';
import { filterRadiusOf, type MethodSetup } from './method';

export const rankedParameters = {
  stressExponent: z.number().min(1).max(40).default(4).describe('P of the stress norm.'),
  voidStiffness: (share: number) =>
    z.number().positive().lt(1).default(share).describe('As a share of the solid.'),
  objectiveTolerance: (tolerance: number, window: string = 'five') =>
    z
      .number()
      .nonnegative()
      .default(tolerance)
      .describe(`Converged when the objective's mean over ${window} iterations changes by less.`),
};

/** The features (see `featuresOf`) of a method that calls `rankedGoal`. */
export const RANKED_GOALS: readonly string[] = [
  ...['compliance', 'volume', 'stress', 'displacement'].map((name) => `minimize ${name}`),
  'maximize safetyFactor',
  ...['compliance', 'displacement', 'deflections', 'stress', 'safetyFactor'].map(
    (key) => `a ${key} limit`,
  ),
];

/** A ranking steers by one figure, so limits can only set the volume. */
export function checkRankedLimits(id: string, { goal }: Study): void {
  if (objectiveOf(goal).name === 'volume' || keysInUse(goal?.limits).length === 0) return;
  throw new InputError(
    'unsupported-combination',
    `The method "${id}" holds limits only while it minimizes the volume. Use the method "simp".`,
  );
}

/** The study's radius, or `cells` element sizes, or more if the manufacturing rules need it. */
export const plannedRadius = (
  setup: MethodSetup,
  plan: ManufacturingPlan | undefined,
  radiusMm: number | undefined,
  cells: number,
): number => Math.max(filterRadiusOf(setup, radiusMm, cells), plan?.filterRadiusMm ?? 0);

/** For the progress bar: the steps down to a volume fraction, and a few to settle there. */
export const stepsDownTo = (target: number = 0.3, rate: number, settling: number): number =>
  Math.ceil(Math.log(target) / Math.log(1 - rate)) + settling;
