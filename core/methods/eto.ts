/** ETO: the design is where nodal sensitivity numbers exceed a level, so its outline is smooth. */
import * as z from 'zod';
import { combine } from '../kernels/vectors';
import { LevelField } from '../optimize/fields/level';
import { endComplianceResponse } from '../optimize/responses/large-deflection';
import { inertialNumbers, weightedNumbers } from '../optimize/sensitivity-numbers';
import { nodalRanking } from '../optimize/updaters/nodal-ranking';
import { rankedGoal } from '../optimize/updaters/ranked-goal';
import { evolveVolume } from '../optimize/updaters/ranking';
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
  penalty: common.penalty.describe(
    'The exponent p. It only weighs the sensitivities of voids and of mass.',
  ),
  filterRadius: common.filterRadius,
  evolutionRate: common.evolutionRate(0.02),
  projection: z
    .number()
    .min(0)
    .max(20)
    .optional()
    .describe(
      'Beta of M-ETO, which counts partly filled cells as fuller: 1 at large deflection, and otherwise 0.',
    ),
  voidStiffness: rankedParameters.voidStiffness(1e-6),
  objectiveTolerance: rankedParameters.objectiveTolerance(5e-4),
  stressExponent: rankedParameters.stressExponent,
  maxIterations: common.maxIterations(300),
});

export const eto = defineMethod({
  id: 'eto',
  title: 'ETO (evolutionary, with a smooth boundary)',
  citation: 'Da, Xia, Li and Huang 2018; Zhang et al. 2020; Cuevas Zárate et al. 2021',
  description:
    'Starts solid and shrinks a smooth outline that cuts through the cells, so coarse cells give a good shape.',
  parameters,
  supports: [
    ...ANY_MODEL,
    ...RANKED_GOALS,
    ...RANKED_RULES,
    'acceleration loads',
    'heat conduction',
    'maximize frequency',
    'large deflection',
  ],
  compose(setup, p) {
    const { study, model, state } = setup;
    const { engine, elementCount } = model;
    checkRankedLimits('eto', study);
    const plan = planManufacturing(setup);
    const radius = plannedRadius(setup, plan, p.filterRadius, 2);
    const field = new LevelField(
      model,
      state,
      p.voidStiffness,
      p.projection ?? (study.goal?.largeDeflection ? 1 : 0),
    );
    // A cut cell bears its solid's stress, and its term of the norm counts by its share.
    const settings = { stressExponent: p.stressExponent, stressRelaxation: 1 / p.stressExponent };
    const { parts, guard, ...goal } = composeDeflectedGoal(setup, field, endComplianceResponse, {
      modes: { penalized: false },
      stress: { aggregate: 'norm', settings },
    });
    const target = parts.targetVolumeFraction;
    const rate = p.evolutionRate;
    const ranked =
      objectiveOf(study.goal).name === 'compliance' && !study.goal?.largeDeflection
        ? undefined
        : rankedGoal(field, state, {
            ...goal,
            limits: target === undefined ? goal.limits : [],
            target,
            rate,
            tolerance: p.objectiveTolerance,
            maxIterations: p.maxIterations,
          });
    // Rules act on elements, so with them the smoothing comes first and the nodes only follow.
    const smoothing = plan && model.createFilter(radius, 'elements');
    const voidWeight = p.voidStiffness ** (p.penalty - 1);
    const updater = nodalRanking(model, field, state, {
      sensitivities(out) {
        const weights = engine.f64(elementCount).fill(voidWeight);
        combine(engine, weights, 1, weights, 1 - voidWeight, field.layout.density);
        const guide = ranked?.guide ?? goal.objective;
        if (study.goal?.maximize === 'frequency')
          inertialNumbers(model, guide, weights, p.penalty, out);
        else weightedNumbers(model, guide, weights, out);
        field.scaleBySlope(out);
        smoothing?.apply(out, out);
        plan?.shapeRanking(out);
      },
      filter: model.createNodalFilter(plan ? 0 : radius),
      nextVolume: ranked?.nextVolume ?? ((present) => evolveVolume(present, target!, rate)),
      tolerance: ranked ? -1 : p.objectiveTolerance,
    });
    return {
      ...parts,
      field,
      updater: guard(ranked?.supervise(updater) ?? updater, p.maxIterations),
      maxIterations: p.maxIterations,
      expectedIterations: stepsDownTo(target, rate, 15),
    };
  },
});
