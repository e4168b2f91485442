/**
 * Meshless BESO (Sousa et al. 2024): the nodes of a cloud are solid or void, and are ranked by
 * X^(p-1) strain' D strain, filtered among them.
 */
import * as z from 'zod';
import { coneMeans } from '../fem/mesh/filters';
import type { MeshModel } from '../fem/mesh/model';
import { cloudOf } from '../fem/meshless/cloud';
import { KEEP } from '../fem/model';
import { MeshlessAnalysis } from '../optimize/analyses/meshless';
import { PointField } from '../optimize/fields/control-points';
import { evolveVolume, ranking } from '../optimize/updaters/ranking';
import { product, type SparseMatrix } from '../solvers/sparse';
import { checkPlainSupports, crossCheck, planeCarrier, refuse } from './carrier';
import { common, defineMethod, filterRadiusOf, targetVolumeOf } from './method';
import { rankedParameters, stepsDownTo } from './ranked';

const SUBJECT = 'The method "dmlpg"';

/** Past this many nodes an iteration takes seconds. */
const MANY_NODES = 10_000;

const parameters = z.strictObject({
  filterRadius: common.filterRadius,
  fitRadius: z
    .number()
    .min(3)
    .max(6)
    .default(4)
    .describe('How far the quadratic fit about a node reaches, in node spacings.'),
  discRadius: z
    .number()
    .min(0.5)
    .max(0.95)
    .default(0.7)
    .describe('Of the disc about a node that is in balance, in node spacings.'),
  penalty: common.penalty,
  evolutionRate: common.evolutionRate(0.02),
  voidStiffness: rankedParameters.voidStiffness(1e-9),
  objectiveTolerance: rankedParameters.objectiveTolerance(0.001),
  maxIterations: common.maxIterations(150),
});

function checkCloud({ mesh, structure: { elements, laws } }: MeshModel): void {
  if (mesh.formulation === 'axisymmetric') refuse(SUBJECT, 'axisymmetric studies');
  if (laws.some((law, e) => law !== laws[0] || elements.thickness(e) !== elements.thickness(0)))
    refuse(SUBJECT, 'more than one material or thickness');
  if (elements.types.some((type) => type.nodeCount > type.cornerCount))
    refuse(SUBJECT, 'the nodes of quadratic elements');
}

/** Each element as the mean of its nodes, which is how a design is drawn and measured. */
function nodesToElements({ structure: { elements, measures } }: MeshModel): SparseMatrix {
  const { count, nodeCount, start, nodes } = elements;
  const values = measures.shares;
  return { rowCount: count, columnCount: nodeCount, rowStart: start, columns: nodes, values };
}

export const dmlpg = defineMethod({
  id: 'dmlpg',
  title: 'Meshless BESO (DMLPG)',
  citation: 'Sousa et al. 2024',
  description:
    'Analyses a 2D part from a cloud of points and its outline, and removes and restores points. A cross-check on finite elements, and slower.',
  parameters,
  supports: ['2D', 'a mesh', 'minimize compliance'],
  check(study) {
    checkPlainSupports(SUBJECT, study);
    if (study.mesh?.formulation === 'axisymmetric') refuse(SUBJECT, 'axisymmetric studies');
  },
  compose(setup, p) {
    const { state, monitor } = setup;
    const model = planeCarrier(SUBJECT, setup.model);
    checkCloud(model);
    const { engine, totalVolumeMm3, structure } = model;
    const target = targetVolumeOf(setup.study);
    const cloud = cloudOf(structure.elements, structure.measures);
    const { positions, areas } = cloud.data;
    if (cloud.count > MANY_NODES) {
      monitor.warn(
        `The cloud has ${cloud.count} points, so the run will be slow. A larger "mesh.cellSize" gives fewer.`,
      );
    }
    const meansWithin = (radiusMm: number): SparseMatrix =>
      coneMeans(positions, positions, areas, radiusMm, (node) => (areas[node] > 0 ? [node] : []));
    const field = new PointField(model, state, {
      toElements: nodesToElements(model),
      penalty: p.penalty,
      result: (variables, density) => ({
        nodal: product(meansWithin(2 * model.elementSizeMm), variables),
        level: 0.5,
        density,
      }),
    });
    model.roles.forEach((role, e) => {
      if (role === KEEP) for (const node of structure.elements.nodesOf(e)) field.fixed[node] = 1;
    });
    const densities = field.variables;
    const analysis = new MeshlessAnalysis(model, cloud, { ...p, densities, monitor });
    crossCheck(setup, () => analysis, 'The meshless analysis');
    const filter = meansWithin(filterRadiusOf(setup, p.filterRadius, 3));
    const points = { engine, elementCount: cloud.count, volumes: field.volumes, totalVolumeMm3 };
    return {
      field,
      analysis,
      updater: ranking(points, field, state, {
        sensitivities: (out) =>
          out.set(analysis.energies.map((energy, n) => energy * densities[n] ** (p.penalty - 1))),
        filter: { apply: (values, out) => out.set(product(filter, values)) },
        nextVolume: (present) => evolveVolume(present, target, p.evolutionRate),
        startVolume: 1,
        averageHistory: true,
        maxAddition: 1,
        voidValue: p.voidStiffness ** (1 / p.penalty),
        tolerance: p.objectiveTolerance,
      }),
      targetVolumeFraction: target,
      maxIterations: p.maxIterations,
      expectedIterations: stepsDownTo(target, p.evolutionRate, 10),
    };
  },
});
