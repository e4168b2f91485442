/** Element replacement: solid, moderate and void elements, and a width rule in place of a filter. */
import * as z from 'zod';
import { Adjacency } from '../fem/adjacency';
import { DensityField } from '../optimize/fields/density';
import { weightedNumbers } from '../optimize/sensitivity-numbers';
import { replacement } from '../optimize/updaters/replacement';
import { ANY_MODEL } from './features';
import { composeGoal } from './goal';
import { common, defineMethod, filterRadiusOf, targetVolumeOf } from './method';
import { rankedParameters, stepsDownTo } from './ranked';

const width = z.int().min(1).max(20);

const parameters = z.strictObject({
  evolutionRate: common.evolutionRate(0.01),
  jumpFactor: z
    .number()
    .gt(1)
    .default(5)
    .describe('A step that worsens the objective by this factor is checked and repaired.'),
  lockIterations: z
    .int()
    .positive()
    .default(5)
    .describe('How long a restored element must stay; twice as long each further time.'),
  minWidths: z
    .tuple([width, width, width])
    .default([3, 3, 3])
    .describe(
      'In elements along x, y and z. Narrower patches are widened or deleted; 1 turns that off.',
    ),
  narrowAxes: z
    .enum(['all', 'any'])
    .default('all')
    .describe('A patch is narrow if it falls short along all axes, or along any.'),
  filterRadius: common.filterRadius.describe('In mm. By default there is no filter, as published.'),
  moderateStiffness: rankedParameters
    .voidStiffness(1e-3)
    .refine((share) => share < 0.5, 'It must be below 0.5.'),
  voidStiffness: rankedParameters.voidStiffness(1e-6),
  objectiveTolerance: rankedParameters.objectiveTolerance(0.001),
  maxIterations: common.maxIterations(500),
});

export const erm = defineMethod({
  id: 'erm',
  title: 'Element replacement',
  citation: 'Zhu, Zhang and Bassir 2008',
  description:
    'Starts solid and removes whole elements. It notices when it has cut a vital member, and repairs it.',
  parameters,
  supports: [...ANY_MODEL, 'minimize compliance', 'maximize frequency'],
  compose(setup, p) {
    const { study, model, state } = setup;
    const field = new DensityField(model, state, {
      start: 1,
      interpolation: { penalty: 1, voidStiffness: 0 },
      smoothingRadiusMm: 2 * model.elementSizeMm,
    });
    const { parts, objective, maximize } = composeGoal(setup, field, {
      modes: { penalized: false },
    });
    const filter = p.filterRadius
      ? model.createFilter(filterRadiusOf(setup, p.filterRadius, 0), 'elements')
      : undefined;
    const target = targetVolumeOf(study);
    const updater = replacement(new Adjacency(model), field, state, {
      efficiencies: (out) => weightedNumbers(model, objective, field.layout.density, out, maximize),
      smooth: (numbers) => filter?.apply(numbers, numbers),
      maximize,
      target,
      rate: p.evolutionRate,
      jump: p.jumpFactor,
      lockIterations: p.lockIterations,
      moderateValue: p.moderateStiffness,
      voidValue: p.voidStiffness,
      rule: { widths: p.minWidths.slice(0, model.dimension), axes: p.narrowAxes },
      tolerance: p.objectiveTolerance,
    });
    return {
      ...parts,
      field,
      updater,
      maxIterations: p.maxIterations,
      expectedIterations: stepsDownTo(target, p.evolutionRate, 25),
    };
  },
});
