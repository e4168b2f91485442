/**
 * Isogeometric BESO (Yin et al. 2019): displacements are NURBS, and the density is a second spline
 * on the same spans, whose control points are solid or void. Ranking them by
 *
 *   a_c = sum_e N_ec x_e^(p-1) u_e' k_e u_e
 *
 * is the filter: it covers (degree + 1)^2 spans.
 */
import * as z from 'zod';
import { galerkinModel } from '../fem/galerkin/model';
import { splineSpace, splineValues } from '../fem/galerkin/spline-space';
import { StaticAnalysis } from '../optimize/analyses/static';
import { PointField } from '../optimize/fields/control-points';
import { densityResult } from '../optimize/fields/density';
import { sensitivityNumbers } from '../optimize/sensitivity-numbers';
import { rankedGoal } from '../optimize/updaters/ranked-goal';
import { evolveVolume, ranking } from '../optimize/updaters/ranking';
import { addTransposed } from '../solvers/sparse';
import { objectiveOf } from '../study/goal';
import { beso } from './beso';
import { checkPlainSupports, crossCheck, planeCarrier } from './carrier';
import { composeGoal } from './goal';
import { common, defineMethod } from './method';
import { checkRankedLimits, RANKED_GOALS, rankedParameters, stepsDownTo } from './ranked';

const SUBJECT = 'The method "iga-beso"';

/** The density is averaged over this radius, since its own contour ripples from point to point. */
const OUTLINE_SPANS = 1.5;

const parameters = z.strictObject({
  degree: z
    .int()
    .min(2)
    .max(8)
    .default(3)
    .describe('Of the density spline. Sensitivities are averaged over degree + 1 spans each way.'),
  ranking: z
    .enum(['mean', 'sum'])
    .default('mean')
    .describe(
      'Control points count by their own volume, or all alike as published, which misses the volume.',
    ),
  filterRadius: common.filterRadius.describe(
    'In mm. If given, spans are ranked through a distance filter, in place of the density spline.',
  ),
  penalty: common.penalty,
  evolutionRate: common.evolutionRate(0.02),
  voidStiffness: rankedParameters.voidStiffness(1e-9),
  objectiveTolerance: rankedParameters.objectiveTolerance(0.001),
  stressExponent: z.number().min(1).max(40).default(4).describe('P of the stress norm.'),
  maxIterations: common.maxIterations(300),
});

export const igaBeso = defineMethod({
  id: 'iga-beso',
  title: 'Isogeometric BESO',
  citation: 'Yin et al. 2019',
  description:
    'Analyses a 2D part with splines, and makes the control points of a density spline solid or void.',
  parameters,
  supports: ['2D', 'a mesh', ...RANKED_GOALS, 'acceleration loads'],
  check: (study) => checkPlainSupports(SUBJECT, study),
  compose(given, { degree, ranking: rule, ...p }) {
    const { study, state, monitor } = given;
    checkRankedLimits('iga-beso', study);
    const carrier = planeCarrier(SUBJECT, given.model);
    const space = splineSpace(carrier);
    const model = galerkinModel(carrier, space, monitor);
    crossCheck(given, () => new StaticAnalysis(model), 'The spline analysis');
    const setup = { ...given, model };
    if (p.filterRadius !== undefined)
      return beso.compose(setup, beso.parameters.parse({ ...p, filter: 'elements' }));

    const { engine, elementCount, volumes, totalVolumeMm3 } = model;
    const centres = Array.from(volumes, (_, e) => space.centreOf(e));
    const toElements = splineValues(space, degree, centres);
    const reach = addTransposed(toElements, volumes, new Float64Array(toElements.columnCount));
    const field = new PointField(model, state, {
      toElements,
      penalty: p.penalty,
      result: (_, density) => densityResult(model, density, OUTLINE_SPANS * model.elementSizeMm),
    });
    const points = { engine, elementCount: reach.length, volumes: field.volumes, totalVolumeMm3 };
    if (rule === 'sum') {
      const free = field.volumes.filter((volume) => volume > 0);
      points.volumes = engine.f64(reach.length).fill(free.reduce((a, b) => a + b, 0) / free.length);
    }

    const { parts, ...goal } = composeGoal(setup, field, {
      stress: { aggregate: 'norm', settings: p },
    });
    const target = parts.targetVolumeFraction;
    const { evolutionRate: rate, objectiveTolerance: tolerance, maxIterations } = p;
    const limits = target === undefined ? goal.limits : [];
    const ranked =
      objectiveOf(study.goal).name === 'compliance'
        ? undefined
        : rankedGoal(field, state, { ...goal, limits, target, rate, tolerance, maxIterations });
    const updater = ranking(points, field, state, {
      sensitivities(out) {
        const numbers = engine.f64(elementCount);
        sensitivityNumbers(model, field, ranked?.guide ?? goal.objective, p.penalty, numbers);
        const energies = numbers.map((number, e) => number * volumes[e]);
        addTransposed(toElements, energies, out.fill(0));
        if (rule === 'mean') reach.forEach((volume, c) => (out[c] /= volume || 1));
      },
      nextVolume: ranked?.nextVolume ?? ((present) => evolveVolume(present, target!, rate)),
      startVolume: 1,
      averageHistory: true,
      maxAddition: 1,
      voidValue: p.voidStiffness ** (1 / p.penalty),
      tolerance: ranked ? -1 : tolerance,
    });
    return {
      ...parts,
      field,
      updater: ranked?.supervise(updater) ?? updater,
      maxIterations,
      expectedIterations: stepsDownTo(target, rate, 10),
    };
  },
});
