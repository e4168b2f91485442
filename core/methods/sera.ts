/** SERA: solid and void elements are ranked apart, with no penalty and no averaging over history. */
import * as z from 'zod';
import { Adjacency } from '../fem/adjacency';
import { partitioned } from '../optimize/analyses/partitioned';
import { DensityField } from '../optimize/fields/density';
import { complementaryWorkResponse } from '../optimize/responses/large-deflection';
import { weightedNumbers } from '../optimize/sensitivity-numbers';
import { fillHinges } from '../optimize/solid/hinges';
import { solidOf } from '../optimize/solid/load-paths';
import { seraUpdate } from '../optimize/updaters/sera';
import { ANY_MODEL } from './features';
import { composeDeflectedGoal } from './large-deflection';
import { planManufacturing } from './manufacturing';
import { common, defineMethod, targetVolumeOf } from './method';
import { plannedRadius, rankedParameters, stepsDownTo } from './ranked';

const parameters = z.strictObject({
  filterRadius: common.filterRadius,
  progressionRate: common.evolutionRate(0.03),
  smoothingRatio: z
    .number()
    .min(1)
    .max(1.8)
    .default(1.3)
    .describe('Each step removes this many times its share, and admits the excess elsewhere.'),
  redistribution: z
    .number()
    .positive()
    .max(0.1)
    .default(0.003)
    .describe('The share of the material that moves in each step at the target volume.'),
  partition: z
    .boolean()
    .optional()
    .describe(
      'Analyses the solid alone and the void after it, so that the void adds no stiffness. On by default at large deflection.',
    ),
  hinges: z
    .enum(['keep', 'least-volume', 'least-sensitivity'])
    .optional()
    .describe(
      'How elements that meet only at a corner or an edge are joined: "least-volume" with "partition", and otherwise not at all.',
    ),
  voidStiffness: z
    .number()
    .positive()
    .lt(1)
    .optional()
    .describe(
      'As a share of the solid: 1e-9, or 1e-3 for a mechanism, whose ports must find their way back after a cut.',
    ),
  objectiveTolerance: rankedParameters.objectiveTolerance(1e-4, 'ten'),
  maxIterations: common.maxIterations(300),
});

/** Among equal volumes the better element is filled, which keeps a design symmetric. */
const TIE_BREAK = 1e-3;

function hingeRepair(
  adjacency: Adjacency,
  x: Float64Array,
  byVolume: boolean,
): (numbers: Float64Array) => void {
  const { engine, volumes } = adjacency.model;
  return (numbers) => {
    const low = -engine.maxOver('designLargest', numbers.length, numbers, -1);
    const range = engine.maxOver('designLargest', numbers.length, numbers, 1) - low || 1;
    const worth = (e: number): number => (numbers[e] - low) / range;
    const cost = (e: number): number =>
      volumes[e] * (byVolume ? 1 - TIE_BREAK * worth(e) : worth(e) + 1e-12);
    for (const e of fillHinges(adjacency, solidOf(x), cost)) x[e] = 1;
  };
}

export const sera = defineMethod({
  id: 'sera',
  title: 'SERA (sequential rejection and admission)',
  citation: 'Ansola Loyola et al. 2018; Wang et al. 2023',
  description:
    'Starts solid, and removes and admits set amounts of whole elements. It can close one-point hinges as it goes.',
  parameters,
  supports: [
    ...ANY_MODEL,
    'minimize compliance',
    'maximize motion',
    'heat conduction',
    'large deflection',
    ...['symmetry', 'cyclic', 'extrusion'].map((key) => `manufacturing.${key}`),
  ],
  compose(setup, p) {
    const { study, model, state } = setup;
    const plan = planManufacturing(setup);
    const filter = model.createFilter(plannedRadius(setup, plan, p.filterRadius, 2), 'elements');
    const field = new DensityField(model, state, {
      start: 1,
      interpolation: { penalty: 1, voidStiffness: 0 },
      smoothingRadiusMm: 2 * model.elementSizeMm,
    });
    const { parts, objective, maximize, guard } = composeDeflectedGoal(
      setup,
      field,
      complementaryWorkResponse,
    );
    const partition = p.partition ?? study.goal?.largeDeflection;
    const hinges = p.hinges ?? (partition ? 'least-volume' : 'keep');
    const adjacency = partition || hinges !== 'keep' ? new Adjacency(model) : undefined;
    const target = targetVolumeOf(study);
    const updater = seraUpdate(model, field, state, {
      ...p,
      sensitivities(out) {
        weightedNumbers(model, objective, field.layout.stiffness, out, maximize);
        filter.apply(out, out);
        plan?.shapeRanking(out);
      },
      repair:
        hinges === 'keep'
          ? undefined
          : hingeRepair(adjacency!, field.variables, hinges === 'least-volume'),
      maximize,
      target,
      voidValue: p.voidStiffness ?? (maximize ? 1e-3 : 1e-9),
      tolerance: p.objectiveTolerance,
    });
    return {
      ...parts,
      analysis: partition ? partitioned(parts.analysis, adjacency!, true) : parts.analysis,
      field,
      updater: guard(updater, p.maxIterations),
      maxIterations: p.maxIterations,
      expectedIterations: stepsDownTo(target, p.progressionRate, 35),
    };
  },
});
