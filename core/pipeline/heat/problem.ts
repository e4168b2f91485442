/** A study of heat conduction, on whichever model serves its shape. */
import type { Context } from '../../context';
import { InputError } from '../../errors';
import { Adjacency } from '../../fem/adjacency';
import { HeatModel } from '../../fem/heat/model';
import type { Model } from '../../fem/model';
import { StaticAnalysis } from '../../optimize/analyses/static';
import { enforce, findingOf } from '../../study/findings';
import { fillerShareOf, type Heat } from '../../study/heat';
import { isMeshShape } from '../../study/mesh';
import type { Study } from '../../study/schema';
import type { Solid } from '../../surface/types';
import type { Problem, VerifiedSolid } from '../problem';
import { checkedVerification } from '../verify';
import { heatFigures, temperatureField } from './figures';
import { conductionFindings, inHeatTerms, NARROW_SINK, standIn } from './stand-in';

type Prepare = (study: Study, context: Context) => Promise<Problem>;

/** The part is verified with cells of half the size, up to this many, by dimension. */
const MOST_VERIFIED_CELLS = { 2: 200_000, 3: 700_000 };

/** The grid leaves out pieces that no support holds by itself. */
function checkMesh(shape: Model): void {
  const adjacency = new Adjacency(shape);
  if (adjacency.joints.length > 0) {
    throw new InputError(
      'not-for-heat',
      'Heat is not conducted across ties, links or superelements. Use a mesh whose elements share their nodes.',
    );
  }
  const bodies = adjacency.bodies(new Uint8Array(shape.elementCount).fill(1));
  const sinks = shape.anchors.flatMap(({ role, nodes }) => (role === 'support' ? [...nodes] : []));
  if (new Set(sinks).size < shape.dimension)
    throw new InputError(NARROW_SINK.code, NARROW_SINK.message);
  const cooled = new Set(sinks.map((node) => bodies[node]));
  if (bodies.some((body) => body >= 0 && !cooled.has(body))) {
    throw new InputError(
      'no-sink',
      'A piece of the part touches no sink. Join it to the rest, or give it one.',
    );
  }
}

function heatModel(shape: Model, { solver }: Study, heat: Heat, monitor: Context): HeatModel {
  return new HeatModel(shape, {
    conductivity: heat.conductivity / 1000,
    fillerShare: fillerShareOf(heat),
    volumePower: heat.sources.reduce((sum, { on, power }) => sum + (on ? 0 : power), 0),
    tolerance: solver?.tolerance,
    monitor,
  });
}

/** Analyses the whole envelope afresh: the finished part, and the filler around it. */
async function verify(
  { study, model: coarse }: Problem,
  heat: Heat,
  solid: Solid,
  context: Context,
  prepare: Prepare,
): Promise<VerifiedSolid | undefined> {
  const { engine } = context;
  const { dimension, elementCount, elementSizeMm } = coarse;
  const finer = Math.max(
    1,
    Math.min(2, (MOST_VERIFIED_CELLS[dimension] / elementCount) ** (1 / dimension)),
  );
  const cellSize =
    study.surface?.verificationCellSize ?? (study.mesh?.cellSize ?? elementSizeMm) / finer;
  const given = study.bodies.some(({ shape }) => isMeshShape(shape));
  const mesh = given ? study.mesh : { ...study.mesh, cellSize };
  context.progress('Verifying', 0);
  const mark = engine.mark();
  const fine = await prepare(
    { ...study, mesh, goal: undefined },
    { ...context, warn() {}, progress() {} },
  );
  context.progress('Verifying', 0.3);
  const verified = checkedVerification(context, () => {
    const model = heatModel(fine.model, study, heat, context);
    const { shares, sample } = fine.within(solid.mesh);
    const density = engine.f64From(shares);
    const analysis = new StaticAnalysis(model);
    const { compliance } = analysis.run({ density, stiffness: density });
    return {
      verification: {
        cellSize: model.elementSizeMm,
        cells: model.elementCount,
        compliance,
        loadCases: [],
        heat: heatFigures(model, analysis.displacements),
      },
      fields: [temperatureField(sample(analysis.displacements[0], 1))],
    };
  });
  engine.release(mark);
  context.progress('Verifying', 1);
  return verified;
}

/** @param prepare Lays a mechanical study on the grid or on a mesh. */
export async function createHeatProblem(
  study: Study,
  heat: Heat,
  context: Context,
  prepare: Prepare,
): Promise<Problem> {
  enforce(conductionFindings(study, heat), context);
  const shape = await prepare(standIn(study, heat), context).catch((thrown) => {
    const { code, message } = inHeatTerms(findingOf(thrown));
    throw new InputError(code, message);
  });
  if (shape.model.kind === 'mesh') checkMesh(shape.model);
  return {
    ...shape,
    detached: undefined,
    study,
    model: heatModel(shape.model, study, heat, context),
    verify: (solid) => verify(shape, heat, solid, context, prepare),
  };
}
