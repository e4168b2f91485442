/** What a registry entry is. Forms, the JSON Schema and the reference are generated from these. */
import * as z from 'zod';
import type { Monitor } from '../context';
import { InputError } from '../errors';
import type { Model } from '../fem/model';
import type { Scenarios } from '../optimize/scenarios/measures';
import type { RunState } from '../optimize/state';
import type { Composition } from '../optimize/types';
import type { Material } from '../study/material';
import type { Study } from '../study/schema';

export interface MethodSetup {
  readonly study: Study;
  readonly material: Material;
  readonly model: Model;
  readonly state: RunState;
  readonly monitor: Monitor;
  /** Present when the study has them. */
  readonly scenarios?: Scenarios;
}

export interface Method<Schema extends z.ZodObject = z.ZodObject> {
  readonly id: string;
  readonly title: string;
  /** Papers by author and year. */
  readonly citation: string;
  /** One or two sentences on what it does and when to pick it. */
  readonly description: string;
  /** A strict object in which every key has a description, and a default or none is needed. */
  readonly parameters: Schema;
  /** The features of a study (see `featuresOf`) that it can serve. */
  readonly supports: readonly string[];
  /** Throws InputError for anything else in a study that it cannot serve. */
  check?(study: Study): void;
  compose(setup: MethodSetup, parameters: z.infer<Schema>): Composition;
}

/** Only infers the parameters' type. */
export const defineMethod = <Schema extends z.ZodObject>(method: Method<Schema>): Method => method;

/** Parameters that many methods have, so that they mean the same in each. */
export const common = {
  filterRadius: z
    .number()
    .nonnegative()
    .optional()
    .describe(
      'In mm. Members come out at least about this thick; by default it follows the cells.',
    ),
  penalty: z.number().min(1).default(3).describe('The exponent p in stiffness = density^p.'),
  maxIterations: (count: number) =>
    z.int().positive().default(count).describe('The run ends here if it has not converged.'),
  evolutionRate: (rate: number) =>
    z
      .number()
      .positive()
      .lt(1)
      .default(rate)
      .describe('The share of the volume removed per iteration.'),
};

/** The study's radius, or `cells` element sizes; warns when it is too small to act. */
export function filterRadiusOf(
  { model, monitor }: MethodSetup,
  radiusMm: number | undefined,
  cells: number,
): number {
  if (radiusMm === undefined) return cells * model.elementSizeMm;
  if (radiusMm <= model.elementSizeMm) {
    monitor.warn(
      `The filter radius (${radiusMm} mm) does not reach the next cell, so checkerboards may ` +
        `appear. Use at least ${Number((1.5 * model.elementSizeMm).toPrecision(3))} mm.`,
    );
  }
  return radiusMm;
}

export function targetVolumeOf({ goal }: Study): number {
  if (goal?.volumeFraction !== undefined) return goal.volumeFraction;
  throw new InputError(
    'no-volume-target',
    'The goal does not say how much material may stay. Set "goal.volumeFraction", such as 0.3.',
  );
}
