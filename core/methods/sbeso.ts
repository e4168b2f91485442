/** Smooth BESO: doubtful elements fade, in stiffness and mass alike, before they are deleted. */
import * as z from 'zod';
import { DensityField } from '../optimize/fields/density';
import { dynamicCompliance } from '../optimize/responses/dynamic-compliance';
import { inertialNumbers } from '../optimize/sensitivity-numbers';
import { fading, FADING_WEIGHTS } from '../optimize/updaters/fading';
import { objectiveOf } from '../study/goal';
import { ANY_MODEL } from './features';
import { composeGoal } from './goal';
import { planManufacturing, RANKED_RULES } from './manufacturing';
import { common, defineMethod, targetVolumeOf } from './method';
import type { ResponseMaker } from './quantities';
import { plannedRadius, rankedParameters, stepsDownTo } from './ranked';

const parameters = z.strictObject({
  deletionShare: z
    .number()
    .positive()
    .max(1)
    .default(0.4)
    .describe(
      'Of the elements that BESO would delete, the share that is; the rest fade. 1 is BESO.',
    ),
  weight: z
    .enum(['linear', 'sine', 'constant'])
    .default('linear')
    .describe("How an element's rank sets the factor by which it fades; the constant is one half."),
  safeguards: z
    .boolean()
    .default(true)
    .describe(
      'Takes back a step that snaps a member, and calms the last steps. The paper has neither.',
    ),
  penalty: common.penalty.describe(
    "The exponent p. It only divides the mass's share of a ranking.",
  ),
  filterRadius: common.filterRadius,
  evolutionRate: common.evolutionRate(0.02),
  voidStiffness: z.number().positive().max(1e-5).default(1e-6).describe('As a share of the solid.'),
  objectiveTolerance: rankedParameters.objectiveTolerance(0.001),
  maxIterations: common.maxIterations(300),
});

const byEquivalentLoads: ResponseMaker = ({ analysis, study, monitor, alsoRun }) => {
  const response = dynamicCompliance(analysis, study, monitor);
  alsoRun(response);
  return response;
};

export const sbeso = defineMethod({
  id: 'sbeso',
  title: 'Smooth BESO',
  citation: 'Teng, Li and Jiang 2023',
  description:
    'BESO in which doubtful elements fade before they go. It raises a natural frequency, or stiffens a part against loads that vary in time.',
  parameters,
  supports: [
    ...ANY_MODEL,
    ...RANKED_RULES,
    'minimize compliance',
    'minimize dynamicCompliance',
    'maximize frequency',
    'acceleration loads',
  ],
  compose(setup, p) {
    const { study, model, state } = setup;
    const plan = planManufacturing(setup);
    const filter = model.createFilter(plannedRadius(setup, plan, p.filterRadius, 3), 'elements');
    const field = new DensityField(model, state, {
      start: 1,
      interpolation: { penalty: 1, voidStiffness: 0 },
      smoothingRadiusMm: 2 * model.elementSizeMm,
    });
    const { parts, objective, maximize } = composeGoal(setup, field, {
      modes: { penalized: false },
      objective:
        objectiveOf(study.goal).name === 'dynamicCompliance' ? byEquivalentLoads : undefined,
    });
    const target = targetVolumeOf(study);
    const updater = fading(model, field, state, {
      sensitivities(out) {
        inertialNumbers(model, objective, field.layout.density, p.penalty, out, maximize);
      },
      filter: {
        apply(values, out) {
          filter.apply(values, out);
          plan?.shapeRanking(out);
        },
      },
      target,
      rate: p.evolutionRate,
      deletionShare: p.deletionShare,
      weight: FADING_WEIGHTS[p.weight],
      maximize,
      safeguards: p.safeguards,
      voidValue: p.voidStiffness,
      tolerance: p.objectiveTolerance,
    });
    return {
      ...parts,
      field,
      updater,
      maxIterations: p.maxIterations,
      expectedIterations: stepsDownTo(target, p.evolutionRate, p.deletionShare < 1 ? 35 : 15),
    };
  },
});
