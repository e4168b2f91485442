/** Classic ESO: elements are only ever deleted. In 2D it can refine the mesh where that does harm. */
import * as z from 'zod';
import { InputError } from '../errors';
import { Adjacency } from '../fem/adjacency';
import { STRESS_SIZE } from '../fem/model';
import { vonMises } from '../fem/stress';
import { partitioned } from '../optimize/analyses/partitioned';
import { Quadtree } from '../optimize/analyses/quadtree';
import { StaticAnalysis } from '../optimize/analyses/static';
import { DensityField } from '../optimize/fields/density';
import { complianceResponse } from '../optimize/responses/compliance';
import { weightedNumbers } from '../optimize/sensitivity-numbers';
import { rejection } from '../optimize/updaters/rejection';
import { withSupportGuard } from '../optimize/updaters/support-guard';
import { ANY_MODEL } from './features';
import { planManufacturing } from './manufacturing';
import { common, defineMethod } from './method';
import { plannedRadius, rankedParameters, stepsDownTo } from './ranked';

const parameters = z.strictObject({
  criterion: z
    .enum(['energy', 'stress'])
    .default('energy')
    .describe(
      'Elements go in the order of their strain energy, or of their highest von Mises stress.',
    ),
  filter: z
    .enum(['nodes', 'elements', 'none'])
    .default('nodes')
    .describe('How that figure is averaged. With none, as published, checkerboards appear.'),
  filterRadius: common.filterRadius,
  evolutionRate: common.evolutionRate(0.01),
  refinements: z
    .int()
    .min(0)
    .max(5)
    .default(0)
    .describe(
      'In 2D, starts from blocks of cells, and halves a block up to this many times where deleting it does harm.',
    ),
  voidStiffness: rankedParameters
    .voidStiffness(1e-9)
    .describe('As a share of the solid, while the solid does not stand without it.'),
  maxIterations: common.maxIterations(1000),
});

/** Overwrites `out` with each element's highest von Mises stress in any load case. */
function peakStresses(
  { model, displacements }: StaticAnalysis,
  x: Float64Array,
  out: Float64Array,
): void {
  const stresses = model.engine.f64(STRESS_SIZE * out.length);
  out.fill(0);
  for (const u of displacements) {
    model.stresses(u, stresses);
    for (let e = 0; e < out.length; e++) out[e] = Math.max(out[e], x[e] * vonMises(stresses, e));
  }
}

export const eso = defineMethod({
  id: 'eso',
  title: 'ESO (evolutionary, removal only)',
  citation: 'Xie and Steven 1993; Huang and Xie 2010; Browne 2013',
  description:
    'Starts solid and deletes the least used elements for good. Without a volume fraction it seeks the most stiffness per weight.',
  parameters,
  supports: [
    ...ANY_MODEL,
    'minimize compliance',
    ...['symmetry', 'cyclic', 'extrusion'].map((key) => `manufacturing.${key}`),
  ],
  compose(setup, p) {
    const { study, model, state, monitor } = setup;
    if (p.refinements > 0 && model.dimension === 3) {
      throw new InputError(
        'unsupported-combination',
        'Local refinement is for 2D studies. Remove "method.refinements", or set "mesh.formulation".',
      );
    }
    const plan = planManufacturing(setup);
    const filter =
      p.filter === 'none'
        ? undefined
        : model.createFilter(plannedRadius(setup, plan, p.filterRadius, 2), p.filter);
    const field = new DensityField(model, state, {
      start: 1,
      interpolation: { penalty: 1, voidStiffness: 0 },
      smoothingRadiusMm: 2 * model.elementSizeMm,
    });
    const adjacency = new Adjacency(model);
    for (const { role, nodes } of model.anchors) {
      if (role === 'load')
        for (const node of nodes) for (const e of adjacency.star(node)) field.fixed[e] = 1;
    }
    const statics = new StaticAnalysis(model, state);
    const compliance = complianceResponse(statics);
    const quadtree =
      p.refinements > 0 ? new Quadtree(model, statics, state, p.refinements) : undefined;
    const target = study.goal?.volumeFraction;
    const updater = rejection(model, field, state, {
      energies: (out) => weightedNumbers(model, compliance, field.variables, out),
      scores(numbers) {
        if (p.criterion === 'stress') peakStresses(statics, field.variables, numbers);
        filter?.apply(numbers, numbers);
        plan?.shapeRanking(numbers);
      },
      target,
      rate: p.evolutionRate,
      voidValue: p.voidStiffness,
      quadtree,
      monitor,
    });
    // The other two variants go back to an earlier design by themselves.
    const guarded = target !== undefined && !quadtree;
    return {
      field,
      analysis: quadtree ?? partitioned(statics, adjacency, false),
      updater: guarded ? withSupportGuard(updater, adjacency, field, state, monitor) : updater,
      targetVolumeFraction: target,
      maxIterations: p.maxIterations,
      expectedIterations: stepsDownTo(target, p.evolutionRate, 1),
    };
  },
});
