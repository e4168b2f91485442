/** Fast binary descent: the lightest design of whole elements, every accepted step of which is feasible. */
import * as z from 'zod';
import { Adjacency } from '../fem/adjacency';
import { DensityField } from '../optimize/fields/density';
import { binaryDescent as descend } from '../optimize/updaters/binary-descent';
import { InputError } from '../errors';
import { ANY_MODEL } from './features';
import { composeGoal } from './goal';
import { common, defineMethod, filterRadiusOf } from './method';
import { rankedParameters } from './ranked';

const parameters = z.strictObject({
  filterRadius: common.filterRadius,
  modes: z
    .int()
    .min(1)
    .max(20)
    .default(6)
    .describe('How many buckling modes of each load case, and natural frequencies, are limited.'),
  firstStep: z
    .number()
    .positive()
    .max(1)
    .default(0.5)
    .describe('The share of the margin to the nearest limit that the first step may use.'),
  voidStiffness: rankedParameters.voidStiffness(1e-9),
  maxIterations: common.maxIterations(300),
});

export const binaryDescent = defineMethod({
  id: 'binary-descent',
  title: 'Fast binary descent',
  citation: 'Browne 2013',
  description:
    'Starts solid and removes whole elements in a few large steps, as far as limits on stiffness and buckling allow.',
  parameters,
  supports: [
    ...ANY_MODEL,
    'minimize volume',
    ...['compliance', 'bucklingFactor', 'frequency', 'deflections'].map((key) => `a ${key} limit`),
  ],
  compose(setup, p) {
    const { study, model, state } = setup;
    if (study.goal?.volumeFraction !== undefined) {
      throw new InputError(
        'unsupported-combination',
        'The method "binary-descent" finds the volume itself. Remove "goal.volumeFraction".',
      );
    }
    const field = new DensityField(model, state, {
      start: 1,
      interpolation: { penalty: 1, voidStiffness: 0 },
      smoothingRadiusMm: 2 * model.elementSizeMm,
    });
    const { parts, limits } = composeGoal(setup, field, {
      modes: { penalized: false, count: p.modes },
    });
    const updater = descend(new Adjacency(model), field, state, {
      limits,
      filter: model.createFilter(filterRadiusOf(setup, p.filterRadius, 2.5), 'nodes'),
      voidValue: p.voidStiffness,
      firstStep: p.firstStep,
      maxIterations: p.maxIterations,
    });
    return { ...parts, field, updater, maxIterations: p.maxIterations, expectedIterations: 40 };
  },
});
