/** BESO: elements are solid, or have the density x_min or are deleted, and are ranked by sensitivity. */
import * as z from 'zod';
import { Adjacency } from '../fem/adjacency';
import { multiply } from '../kernels/vectors';
import { partitioned } from '../optimize/analyses/partitioned';
import { DensityField } from '../optimize/fields/density';
import { complementaryWorkResponse } from '../optimize/responses/large-deflection';
import { sensitivityNumbers } from '../optimize/sensitivity-numbers';
import { rankedGoal } from '../optimize/updaters/ranked-goal';
import { evolveVolume, ranking } from '../optimize/updaters/ranking';
import { withSupportGuard } from '../optimize/updaters/support-guard';
import { objectiveOf } from '../study/goal';
import { ANY_MODEL } from './features';
import { composeDeflectedGoal } from './large-deflection';
import { planManufacturing, RANKED_RULES } from './manufacturing';
import { common, defineMethod } from './method';
import {
  checkRankedLimits,
  plannedRadius,
  RANKED_GOALS,
  rankedParameters,
  stepsDownTo,
} from './ranked';

const parameters = z.strictObject({
  kill: z
    .enum(['soft', 'hard'])
    .default('soft')
    .describe(
      'Voids stay in the analysis as weak material, or leave it and return only through the filter.',
    ),
  penalty: common.penalty.describe(
    'The exponent p in stiffness = density^p. At large deflection it is always 1.',
  ),
  filter: z
    .enum(['nodes', 'elements', 'none'])
    .default('nodes')
    .describe('Whether sensitivities are averaged through the nodes or between element centres.'),
  filterRadius: common.filterRadius,
  evolutionRate: common.evolutionRate(0.02),
  schedule: z
    .enum(['geometric', 'linear'])
    .default('geometric')
    .describe('Whether the rate is a share of the present volume or of the whole envelope.'),
  maxAddition: z
    .number()
    .nonnegative()
    .max(1)
    .default(1)
    .describe('The largest share of the envelope that may turn solid in one iteration.'),
  voidStiffness: z
    .number()
    .positive()
    .lt(1)
    .optional()
    .describe('As a share of the solid: 1e-9, or 0.001 at large deflection.'),
  objectiveTolerance: rankedParameters.objectiveTolerance(0.001),
  stressExponent: rankedParameters.stressExponent,
  maxIterations: common.maxIterations(300),
});

export const beso = defineMethod({
  id: 'beso',
  title: 'BESO (bi-directional evolutionary)',
  citation: 'Huang and Xie 2010; Cuevas Zárate et al. 2021; Han, Xu and Liu 2021',
  description: 'Starts solid, then removes and restores whole elements. There is never any grey.',
  parameters,
  supports: [
    ...ANY_MODEL,
    ...RANKED_GOALS,
    ...RANKED_RULES,
    'acceleration loads',
    'heat conduction',
    'large deflection',
  ],
  compose(setup, p) {
    const { study, model, state } = setup;
    const { name } = objectiveOf(study.goal);
    checkRankedLimits('beso', study);
    const large = study.goal?.largeDeflection;
    const penalty = large ? 1 : p.penalty;
    const plan = planManufacturing(setup);
    const filter =
      p.filter === 'none'
        ? undefined
        : model.createFilter(plannedRadius(setup, plan, p.filterRadius, 3), p.filter);
    const adjacency = p.kill === 'hard' ? new Adjacency(model) : undefined;
    const field = new DensityField(model, state, {
      start: 1,
      interpolation: { penalty, voidStiffness: 0 },
      smoothingRadiusMm: 2 * model.elementSizeMm,
    });
    const { parts, guard, ...goal } = composeDeflectedGoal(
      setup,
      field,
      complementaryWorkResponse,
      {
        stress: { aggregate: 'norm', settings: p },
      },
    );
    const target = parts.targetVolumeFraction;
    const rate = p.evolutionRate;
    const linear = p.schedule === 'linear';
    const ranked =
      name === 'compliance' && !large
        ? undefined
        : rankedGoal(field, state, {
            ...goal,
            limits: target === undefined ? goal.limits : [],
            target,
            rate,
            tolerance: p.objectiveTolerance,
            maxIterations: p.maxIterations,
          });
    const updater = ranking(model, field, state, {
      sensitivities(out) {
        sensitivityNumbers(model, field, ranked?.guide ?? goal.objective, penalty, out);
        if (large) multiply(model.engine, out, out, field.layout.density);
        if (adjacency) field.variables.forEach((x, e) => x < 1 && (out[e] = 0));
      },
      nextVolume:
        ranked?.nextVolume ??
        ((present) => evolveVolume(present, target!, linear ? rate / present : rate)),
      startVolume: 1,
      filter: plan
        ? {
            apply(values, out) {
              filter?.apply(values, out);
              plan.shapeRanking(out);
            },
          }
        : filter,
      averageHistory: true,
      maxAddition: p.maxAddition,
      voidValue: (p.voidStiffness ?? (large ? 1e-3 : 1e-9)) ** (1 / penalty),
      tolerance: ranked ? -1 : p.objectiveTolerance,
    });
    const supervised = ranked?.supervise(updater) ?? updater;
    return {
      ...parts,
      analysis: adjacency ? partitioned(parts.analysis, adjacency, false) : parts.analysis,
      field,
      updater: guard(
        adjacency
          ? withSupportGuard(supervised, adjacency, field, state, setup.monitor)
          : supervised,
        p.maxIterations,
      ),
      maxIterations: p.maxIterations,
      expectedIterations: linear
        ? Math.ceil((1 - (target ?? 0.3)) / rate) + 10
        : stepsDownTo(target, rate, 10),
    };
  },
});
