/** Solid isotropic material with penalization: stiffness = density^p, for any goal. */
import * as z from 'zod';
import { InputError } from '../errors';
import { DensityField, uniformStart } from '../optimize/fields/density';
import { filterStage, projectionStage, type Stage } from '../optimize/fields/stages';
import { filterSensitivities } from '../optimize/sensitivity-filter';
import type { Updater } from '../optimize/types';
import { Cessation } from '../optimize/updaters/cessant';
import { withContinuation } from '../optimize/updaters/continuation';
import { mma } from '../optimize/updaters/mma';
import { MMA_PRESETS } from '../optimize/updaters/moving-asymptotes';
import { optimalityCriteria } from '../optimize/updaters/optimality-criteria';
import { penaltySchedule } from '../optimize/updaters/penalty-schedule';
import { involvesStress, keysInUse, looksAt, objectiveOf } from '../study/goal';
import { manufacturingOf } from '../study/manufacturing';
import type { Study } from '../study/schema';
import { ANY_MODEL, isAccelerated } from './features';
import { ANY_GOAL, composeGoal } from './goal';
import { ANY_RULE, planManufacturing } from './manufacturing';
import { common, defineMethod, filterRadiusOf, targetVolumeOf, type MethodSetup } from './method';

const parameters = z.strictObject({
  penalty: common.penalty,
  filter: z
    .enum(['density', 'sensitivity', 'cessant', 'none'])
    .default('density')
    .describe(
      'What is averaged over the filter radius. "cessant" is the sensitivity filter, switched off once the layout has settled.',
    ),
  filterRadius: common.filterRadius,
  projection: z
    .boolean()
    .optional()
    .describe('Sharpens grey to solid and void in steps. On by default with the density filter.'),
  maxSharpness: z
    .number()
    .min(1)
    .optional()
    .describe("The projection's last sharpness: 8, or more where manufacturing rules favour grey."),
  continuation: z
    .boolean()
    .default(false)
    .describe('Raises the penalty from 1 in steps of 0.5: slower, and often a little stiffer.'),
  penaltySchedule: z
    .enum(['fixed', 'adaptive'])
    .optional()
    .describe(
      'Raises the penalty from 1 in small stages, each run until it settles. "adaptive" saves the solves that would change little.',
    ),
  penaltyStep: z.number().min(0.001).default(0.1).describe('Of the penalty schedule.'),
  stageIterations: z
    .int()
    .positive()
    .optional()
    .describe(
      'The most iterations at one penalty or sharpness: 10 with "oc", 15 with "mma", 5 with stress.',
    ),
  update: z
    .enum(['oc', 'mma'])
    .optional()
    .describe(
      'Optimality criteria, the default for plain stiffness, or moving asymptotes, which serve any goal.',
    ),
  moveLimit: z.number().positive().max(1).default(0.2).describe('The largest step of a density.'),
  voidStiffness: z.number().positive().lt(1).default(1e-6).describe('As a share of the solid.'),
  changeTolerance: z
    .number()
    .nonnegative()
    .default(0.01)
    .describe('Converged when no density moves by more than this.'),
  objectiveTolerance: z
    .number()
    .nonnegative()
    .optional()
    .describe(
      "Also converged when the objective's mean over five iterations changes by less: 0.003, or 0.01 with stress.",
    ),
  stressExponent: z
    .number()
    .min(1)
    .max(200)
    .default(20)
    .describe(
      'P of the stress aggregate. Higher follows the peak more closely and settles more slowly.',
    ),
  stressRelaxation: z
    .number()
    .min(0.1)
    .max(2.5)
    .default(2)
    .describe(
      "k in the weight density^k of an element's excess stress. At 1, as published, stray grey lowers the aggregate.",
    ),
  stiffnessWeight: z
    .number()
    .min(0)
    .max(0.9)
    .optional()
    .describe(
      'The objective is multiplied by the compliance to this power, which keeps members from fading: 0.4 for the lightest solid part, otherwise 0.2 with buckling and 0.05 with stress.',
    ),
  caseExponent: z
    .number()
    .min(1)
    .max(200)
    .optional()
    .describe('The same over the load cases; P by default.'),
  adaptiveLimit: z
    .boolean()
    .default(true)
    .describe(
      'Holds the true peak to a limit. When false, the aggregate is held to it, and the peak is higher.',
    ),
  maxIterations: common.maxIterations(300),
});

type Parameters = z.infer<typeof parameters>;

/** See `Interpolation.linearShare`. */
const SELF_WEIGHT_SHARE = 0.02;
/** Stress turns quickly with the design, so the asymptotes stay near. */
const STRESS_STEPS = { cap: 0.2, floor: 0.003 };

function updateOf(study: Study, p: Parameters): 'oc' | 'mma' {
  const { infill, overhang, draw, noEnclosedVoids } = manufacturingOf(study);
  const limited = keysInUse(study.goal?.limits).length > 0 || infill !== undefined;
  const plain =
    objectiveOf(study.goal).name === 'compliance' &&
    !limited &&
    (study.scenarios?.measure ?? 'mean') === 'mean';
  // Optimality criteria never damp a variable that swings to and fro, as these make them do.
  const erratic = isAccelerated(study) || overhang || draw || noEnclosedVoids;
  const sensitivityFilter = p.filter === 'sensitivity' || p.filter === 'cessant';
  const update = p.update ?? (plain && (sensitivityFilter || !erratic) ? 'oc' : 'mma');
  if (update === 'mma' && p.penaltySchedule) {
    throw new InputError(
      'unsupported-combination',
      'A penalty schedule needs optimality criteria, which serve plain stiffness. Use "method.continuation" instead.',
    );
  }
  if (update === 'oc' && !plain) {
    throw new InputError(
      'unsupported-combination',
      'Optimality criteria serve only the least compliance for a volume. Set "method.update" to "mma".',
    );
  }
  if (update === 'mma' && sensitivityFilter) {
    throw new InputError(
      'unsupported-combination',
      'The sensitivity filter gives no true gradients, which moving asymptotes need. Set "method.filter" to "density".',
    );
  }
  return update;
}

/**
 * Thinning a solid member costs compliance in proportion to the volume saved, and greying one costs
 * its cube. So volume x compliance^w, with w between 1/3 and 1, thins a member as far as the limits
 * allow, but stops where the cells could no longer show it and the finished part would lose it.
 */
function stiffnessWeightOf({ study, model }: MethodSetup): number {
  const { displacement, deflections, compliance, worstCompliance, bucklingFactor } =
    study.goal?.limits ?? {};
  const loaded =
    involvesStress(study) ||
    displacement ||
    deflections?.length ||
    compliance ||
    worstCompliance ||
    bucklingFactor;
  if (loaded && model.kind === 'grid' && objectiveOf(study.goal).name === 'volume') return 0.4;
  // A part that is soft enough hardly buckles, since it bends instead.
  if (looksAt(study.goal, 'bucklingFactor')) return 0.2;
  return involvesStress(study) ? 0.05 : 0;
}

function startOf({ study, model }: MethodSetup): number {
  const { infill } = manufacturingOf(study);
  if (objectiveOf(study.goal).name === 'volume') return infill?.fraction ?? 1;
  if (infill && study.goal?.volumeFraction === undefined) return infill.fraction;
  return uniformStart(model, targetVolumeOf(study));
}

export const simp = defineMethod({
  id: 'simp',
  title: 'SIMP (density method)',
  citation:
    'Bendsøe 1989; Sigmund 2001; Wang, Lazarov and Sigmund 2011; Browne 2013; Coniglio 2019; Tarek 2021',
  description: 'Gives every element a density and makes intermediate ones uneconomical.',
  parameters,
  supports: [...ANY_MODEL, ...ANY_GOAL, ...ANY_RULE, 'acceleration loads', 'heat conduction'],
  compose(setup, p) {
    const { study, model, state } = setup;
    const update = updateOf(study, p);
    const stressed = involvesStress(study);
    const hurried = study.preview && update === 'oc';
    const objectiveTolerance = p.objectiveTolerance ?? (hurried ? 0.05 : stressed ? 0.01 : 0.003);
    const projected = p.projection ?? p.filter === 'density';
    const plan = planManufacturing(setup);
    const maxSharpness = p.maxSharpness ?? plan?.sharpness ?? 8;
    const tuning = state.numbers('simp', {
      penalty: p.continuation || p.penaltySchedule ? 1 : p.penalty,
      voidStiffness: p.voidStiffness,
      linearShare: isAccelerated(study) ? SELF_WEIGHT_SHARE : 0,
      sharpness: projected ? 1 : maxSharpness,
    });
    const radius =
      p.filter === 'none'
        ? 0
        : Math.max(filterRadiusOf(setup, p.filterRadius, 2), plan?.filterRadiusMm ?? 0);
    const filter = p.filter === 'none' ? undefined : model.createFilter(radius, 'elements');
    const stages: Stage[] = [];
    if (filter && p.filter === 'density') stages.push(filterStage(filter));
    if (plan) stages.push(...plan.stages(radius, projected ? tuning : undefined));
    else if (projected) stages.push(projectionStage(model.engine, tuning));

    const field = new DensityField(model, state, {
      start: startOf(setup),
      stages,
      interpolation: tuning,
    });
    const { parts, ...goal } = composeGoal(setup, field, {
      stress: { aggregate: 'relaxed', settings: p, caseExponent: p.caseExponent },
      stiffnessWeight: p.stiffnessWeight ?? stiffnessWeightOf(setup),
      extraLimits: plan?.limits(field.layout),
    });
    const objective = plan?.bearing(field.layout, goal.objective, goal.maximize) ?? goal.objective;

    const interval = p.stageIterations ?? (hurried ? 4 : update === 'oc' ? 10 : stressed ? 5 : 15);
    // A doubling would throw the peak stress far off.
    const growth = stressed ? 1.26 : 2;
    const advances =
      2 * (p.penalty - tuning.penalty) +
      Math.log2(maxSharpness / tuning.sharpness) / Math.log2(growth);
    const advance = (): boolean => {
      if (tuning.penalty < p.penalty) tuning.penalty = Math.min(p.penalty, tuning.penalty + 0.5);
      else if (tuning.sharpness >= maxSharpness) return false;
      else tuning.sharpness = Math.min(maxSharpness, growth * tuning.sharpness);
      return true;
    };
    const byCriteria = (): Updater => {
      const ready = (): boolean => tuning.penalty >= p.penalty && tuning.sharpness >= maxSharpness;
      const cessation =
        p.filter === 'cessant'
          ? new Cessation(model, state, { ready, objectiveTolerance, monitor: setup.monitor })
          : undefined;
      const criteria = optimalityCriteria(model, field, state, {
        objective,
        volumeFraction: targetVolumeOf(study),
        moveLimit: p.moveLimit,
        // The sensitivity filter divides by the density. Otherwise the bound only lets voids return.
        lowerBound: p.filter === 'density' ? 1e-6 : 1e-3,
        changeTolerance: p.changeTolerance,
        linear: field.linear,
        bounds: () => cessation?.bounds(field.variables),
        adjustGradient:
          filter && p.filter !== 'density'
            ? (gradient) =>
                cessation?.filtering !== false &&
                filterSensitivities(model, filter, field.variables, gradient)
            : undefined,
      });
      const staged = withContinuation(criteria, state, {
        interval,
        objectiveTolerance,
        advance,
        window: hurried ? 2 : 5,
      });
      const finish = cessation?.supervise(staged, criteria) ?? staged;
      if (!p.penaltySchedule) return finish;
      return penaltySchedule(model, field, state, {
        ...{ objective, criteria, finish, interpolation: tuning },
        lastPenalty: p.penalty,
        step: p.penaltyStep,
        adaptive: p.penaltySchedule === 'adaptive',
      });
    };
    const byAsymptotes = (): Updater =>
      mma(model, field, state, {
        ...goal,
        objective,
        settings: { ...MMA_PRESETS.stock, move: p.moveLimit, ...(stressed && STRESS_STEPS) },
        changeTolerance: p.changeTolerance,
        objectiveTolerance,
        maxIterations: p.maxIterations,
        adaptive: p.adaptiveLimit,
        stages: { advance, interval },
      });
    return {
      ...parts,
      field,
      updater: update === 'oc' ? byCriteria() : byAsymptotes(),
      maxIterations: p.maxIterations,
      expectedIterations: Math.max(
        hurried ? 0 : 40,
        Math.round(advances * interval) + (hurried ? 5 : stressed ? 20 : 15),
      ),
    };
  },
});
