/** The main job: study -> model -> optimized design -> solid -> verification. */
import type { Context } from '../context';
import { checkMethodSettings, composeMethod } from '../methods/registry';
import { reportLimit, type LimitReport } from '../optimize/limits';
import { optimize } from '../optimize/loop';
import type { Checkpoint } from '../optimize/result';
import { RunState } from '../optimize/state';
import { objectiveOf } from '../study/goal';
import type { Study } from '../study/schema';
import type { Solid } from '../surface/types';
import { assemblyFigures } from './assembly/figures';
import { loadCaseFigures } from './figures';
import { asJob } from './job';
import { heatFigures } from './heat/figures';
import { latticeSummary, warnOfMembers } from './lattice/summary';
import { latticeView } from './lattice/view';
import { portMotions } from './mechanism';
import { asDrawn, sizeToLimits, studyAsDrawn } from './members/finish';
import { judgeLimits, missedLimits, tighten, unreachedLimits, worstMiss } from './limits';
import { prepareProblem } from './prepare';
import { checkStudyPrinting } from './printing';
import type { Finisher, Problem, VerifiedSolid } from './problem';
import { hotSpots, reinforce, withHotSpots, type HotSpot } from './reinforce';
import { analyseLoads } from './scenarios/analyse';
import { scenariosOf } from './scenarios/source';
import { slim } from './slim';
import { softeningWarnings } from './softening';
import type { Summary } from './summary';
import type { RunOptions, RunResult, StoredDesign } from './types';

type Optimized = {
  summary: Omit<Summary, 'warnings' | 'seconds'>;
  design: StoredDesign;
  /** Of the last design; only for a run with limits. */ checkpoint?: Checkpoint;
};

function optimizeProblem(problem: Problem, context: Context, options: RunOptions): Optimized {
  const { study, material, model } = problem;
  const state = new RunState(model.engine);
  const { method, composition: composed } = composeMethod({
    study: options.asDrawn ? studyAsDrawn(study) : study,
    material,
    model,
    state,
    monitor: context,
    scenarios: scenariosOf(study, model, context),
  });
  const composition = options.asDrawn ? asDrawn(composed, study, model) : composed;
  const listed = (): Pick<Summary, 'components'> | undefined =>
    composition.components && { components: composition.components() };
  // Stresses and displacements are of first order in the error; compliance is of second.
  const complianceOnly = !composition.objective && !composition.limits?.length;
  model.acceptEnergyError?.(!complianceOnly ? 1e-7 : study.preview ? 1e-3 : 1e-5);
  const { status, history, design } = optimize(composition, model, state, context, {
    resumeFrom: options.resumeFrom,
    onIteration: ({ density, ...event }) =>
      options.onIteration?.({
        ...event,
        cells: () =>
          composition.lattice
            ? latticeView(problem, composition.lattice)
            : { ...problem.cells(density), ...listed() },
      }),
  });
  if (status === 'iteration-limit') {
    context.warn(
      `The run ended at its limit of ${history.length} iterations before it had converged. ` +
        'Raise "method.maxIterations" to let it finish.',
    );
  }
  const { layout } = composition.field;
  const exact = study.scenarios && analyseLoads(study, model, layout, context);
  const loaded = exact?.model ?? model;
  const { displacements = [], compliances = [] } = (exact ?? composition).analysis;
  const findings = composition.analysis.findings?.();
  const { compliance, volumeFraction } = history.at(-1)!;
  return {
    summary: {
      status,
      name: study.name,
      method: method.id,
      formulation: problem.formulation,
      cells: model.elementCount,
      cellSize: model.elementSizeMm,
      envelopeVolume: problem.envelopeVolumeMm3,
      compliance: exact?.compliance ?? compliance,
      volumeFraction,
      loadCases: loadCaseFigures(loaded, layout, displacements, compliances, findings),
      scenarios: exact?.scenarios,
      frequencies: findings?.frequencies,
      assembly: assemblyFigures(loaded, displacements),
      mechanism: portMotions(loaded, displacements),
      lattice: composition.lattice && latticeSummary(composition.lattice),
      heat: heatFigures(model, displacements),
      limits: composition.limits?.length ? composition.limits.map(reportLimit) : undefined,
      history,
      ...listed(),
    },
    design: {
      ...design,
      nodal: design.nodal instanceof Float32Array ? design.nodal : new Float32Array(design.nodal),
      density: new Float32Array(design.density),
      ...listed(),
      ...(options.asDrawn && { asDrawn: true }),
    },
    checkpoint:
      composition.limits?.length && !options.asDrawn ? state.save(history.slice(0, -1)) : undefined,
  };
}

type Finished = { solid: Solid } & Pick<RunResult, 'fields' | 'section' | 'shapes'> &
  Pick<Summary, 'part' | 'verification' | 'printChecks' | 'components'>;

/** The figures of a finished part, which has been analysed if `verify`. */
function describe(
  problem: Finisher,
  { solid, verification, fields, section, shapes }: { solid: Solid } & Partial<VerifiedSolid>,
  verify: boolean,
  context: Context,
): Finished {
  const { density } = problem.material;
  const part = {
    volume: solid.volumeMm3,
    mass: density === undefined ? undefined : density * solid.volumeMm3 * 1e-9,
    triangles: solid.mesh.triangles.length / 3,
    cell: solid.cell?.figures,
  };
  const printing = verify && (problem.model.dimension === 3 || solid.cell !== undefined);
  const printChecks = printing ? checkStudyPrinting(problem.study, solid.mesh, context) : undefined;
  if (solid.cell && printChecks) warnOfMembers(printChecks, solid.cell.sizeMm, context);
  const { components } = solid;
  return { solid, part, printChecks, verification, fields, section, shapes, components };
}

/** Times that a run may go on with tighter aims after its finished part has missed a limit. */
const TIGHTENINGS = 4;

/** One pass from the study, or from a checkpoint, to a judged part. */
interface Round extends Optimized {
  readonly finished?: Finished;
  readonly limits: LimitReport[];
  readonly spots?: readonly HotSpot[];
  /** Held back, since they are of a part that may not be the last. */
  readonly warnings: string[];
}

type Attempt = { design: StoredDesign; solid: Solid; warnings: string[] } & Partial<VerifiedSolid>;

/** Optimizes, and frees the model. */
async function findDesign(
  study: Study,
  context: Context,
  options: RunOptions,
  spots: readonly HotSpot[],
): Promise<{ problem: Finisher; optimized: Optimized; detached: boolean }> {
  const mark = context.engine.mark();
  const problem = await prepareProblem(study, context);
  let { resumeFrom } = options;
  if (resumeFrom && spots.length > 0) resumeFrom = withHotSpots(resumeFrom, problem.model, spots);
  const optimized = optimizeProblem(problem, context, { ...options, resumeFrom });
  context.engine.release(mark);
  return { problem: problem.detached ?? problem, optimized, detached: !!problem.detached };
}

async function runRound(
  study: Study,
  host: Context,
  options: RunOptions,
  spots: readonly HotSpot[] = [],
): Promise<Round> {
  let warn = host.warn;
  const context: Context = { ...host, warn: (message) => warn(message) };
  const { problem, optimized, detached } = await findDesign(study, context, options, spots);
  const { limits = [] } = optimized.summary;
  if (options.surface === false) return { ...optimized, limits, warnings: [] };
  if (detached) await context.engine.shrink();
  const verify = options.verify !== false && !study.preview;
  const lightest = objectiveOf(study.goal).name === 'volume';
  const attempt = async (design: StoredDesign): Promise<Attempt> => {
    const warnings: string[] = [];
    warn = (message) => void warnings.push(message);
    const solid = await problem.finish(design, lightest);
    return { design, warnings, solid, ...(verify && (await problem.verify(solid))) };
  };
  const reinforced = (design: StoredDesign): Promise<Attempt> =>
    design.components ? attempt(design) : reinforce(problem, design, attempt);
  const setting = { study, cellSizeMm: optimized.summary.cellSize };
  let best = await reinforced(optimized.design);
  const lighten = best.design.components ? sizeToLimits : problem.model.kind === 'grid' && slim;
  if (lightest && lighten && !options.asDrawn)
    best = await lighten(best, reinforced, (part) => judgeLimits(limits, { ...part, ...setting }));
  warn = (message) => void best.warnings.push(message);
  const finished = describe(problem, best, verify, context);
  const share = (lightest || options.asDrawn) && {
    volumeFraction: best.solid.volumeMm3 / problem.envelopeVolumeMm3,
  };
  return {
    checkpoint: optimized.checkpoint,
    summary: { ...optimized.summary, ...share },
    design: { ...best.design, ...share },
    finished,
    limits: judgeLimits(limits, { ...finished, ...setting }),
    spots: best.sound && hotSpots(problem, best.sound),
    warnings: best.warnings,
  };
}

export function runStudy(
  study: Study,
  host: Context,
  options: RunOptions = {},
): Promise<RunResult> {
  return asJob(host, async ({ context, warnings, seconds }) => {
    checkMethodSettings(study);
    if (study.preview) {
      context.warn(
        'This is a preview: the part is rough, and has not been verified. Run it in full before you make it.',
      );
    }
    let best = await runRound(study, context, options);
    for (let last = best, count = 0; count < TIGHTENINGS; count++) {
      const { checkpoint, summary, limits, spots } = last;
      if (!checkpoint || summary.status !== 'converged' || worstMiss(limits, checkpoint) === 0)
        break;
      const resumeFrom = tighten(checkpoint, summary.limits ?? [], limits, spots !== undefined);
      if (!resumeFrom) break;
      last = await runRound(study, context, { ...options, resumeFrom }, spots);
      if (!last.finished?.verification) break;
      if (worstMiss(last.limits, checkpoint) < worstMiss(best.limits, checkpoint)) best = last;
    }
    const { summary, design, limits, finished } = best;
    const { solid, fields, section, shapes, ...figures } = finished ?? {};
    const missed = missedLimits(limits, finished?.verification);
    const notes = missed.length > 0 ? missed : unreachedLimits(study, summary.limits);
    const softened = softeningWarnings(summary.loadCases, finished?.verification);
    for (const message of [...best.warnings, ...softened, ...notes]) context.warn(message);
    return {
      summary: {
        ...summary,
        ...figures,
        limits: limits.length > 0 ? limits : undefined,
        warnings,
        seconds: seconds(),
      },
      design,
      solid,
      cell: solid?.cell?.mesh,
      fields,
      section,
      shapes,
    };
  });
}

/** Makes a finished run's part again, at the volume that `design` states. */
export function refinish(
  study: Study,
  design: StoredDesign,
  host: Context,
  { verify = true }: Pick<RunOptions, 'verify'> = {},
): Promise<Finished & Pick<Summary, 'warnings'>> {
  return asJob(host, async ({ context, warnings }) => {
    const mark = context.engine.mark();
    const problem = await prepareProblem(study, context);
    context.engine.release(mark);
    const solid = await problem.finish(design);
    const verified = verify ? await problem.verify(solid) : undefined;
    return { ...describe(problem, { solid, ...verified }, verify, context), warnings };
  });
}
