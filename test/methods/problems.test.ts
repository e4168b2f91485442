/** Heat conduction and compliant mechanisms, from the study file. */
import { afterAll, describe, expect, test } from 'vitest';
import { StaticAnalysis } from '../../core/optimize/analyses/static';
import { withLayout } from '../../core/optimize/gradient';
import { complianceResponse } from '../../core/optimize/responses/compliance';
import { outputMotionResponse } from '../../core/optimize/responses/output-motion';
import { RunState } from '../../core/optimize/state';
import { prepareProblem } from '../../core/pipeline/prepare';
import { runStudy } from '../../core/pipeline/run';
import { solveStudy } from '../../core/pipeline/solve';
import type { StudyInput } from '../../core/study/schema';
import { createContext } from '../../main/workers/node-context';
import { randomArray } from '../support/random';
import { beamStudy, box, refusal } from '../support/studies';

const context = createContext({ threads: 1 });
afterAll(() => context.engine.dispose());

const [ROOT, TIP] = [0, 12].map((x) => box([x, 0, 0], [x, 7, 5]));
const solver = { tolerance: 1e-11 };

const heated = (heat: object, changes: Partial<StudyInput> = {}) =>
  beamStudy({
    ...{ supports: [], loadCases: [], solver },
    heat: { conductivity: 200, sinks: [{ on: ROOT }], sources: [{ power: 7 }], ...heat },
    ...changes,
  });

const sprung = (changes: Partial<StudyInput>) =>
  beamStudy({
    solver,
    material: { youngsModulus: 120, poissonsRatio: 0 },
    loadCases: [{ loads: [{ type: 'force', force: [90, 0, 0], on: TIP }] }],
    springs: [{ stiffness: [100, 0, 0], on: TIP }],
    outputPort: { direction: [-2, 0, 0], on: box([12, 0, 0], [12, 3, 5]) },
    ...changes,
  });

describe.each([
  ['the grid', { cellSize: 1 }],
  ['a plane mesh', { cellSize: 1, formulation: 'plane-stress' }],
] as const)('on %s', (_, mesh) => {
  test('a bar warms by P L / (k A) when heated at its end, and by half when heated throughout', async () => {
    const rise = async (source: object) =>
      (await solveStudy(heated({ sources: [{ power: 7, ...source }] }, { mesh }), context)).summary
        .heat!.maxTemperatureRise;
    expect(await rise({ on: TIP })).toBeCloseTo((7 * 12) / (0.2 * 35), 5);
    expect(await rise({})).toBeCloseTo(6, 5);
  });

  test('a bar and a spring share their load', async () => {
    const [motion] = (await solveStudy(sprung({ mesh }), context)).summary.mechanism!;
    expect(motion.inputMotion).toBeCloseTo(90 / (350 + 100), 6);
    expect(motion.outputMotion).toBeCloseTo(-0.2, 6);
  });

  test.each(['heat', 'motion'])('the gradient of %s matches central differences', async (kind) => {
    const { engine } = context;
    const { model } = await prepareProblem(
      kind === 'heat' ? heated({}, { mesh }) : sprung({ mesh }),
      context,
    );
    const analysis = new StaticAnalysis(model);
    const response =
      kind === 'heat'
        ? complianceResponse(analysis)
        : outputMotionResponse(analysis, new RunState(engine), model.outputPort!);
    const [start, direction] = [
      randomArray(model.elementCount, 1, 0.2, 1),
      randomArray(model.elementCount, 2, 0, 1),
    ];
    const [up, down] = [1e-4, -1e-4, 0].map((step) => {
      const stiffness = engine.f64From(start.map((s, e) => s + step * direction[e]));
      analysis.run({ density: stiffness, stiffness });
      return response.value();
    });
    const slope = withLayout(model, (gradient) => {
      response.addGradient(1, gradient);
      return direction.reduce((sum, d, e) => sum + d * gradient.stiffness[e], 0);
    });
    expect((up - down) / 2e-4 / slope).toBeCloseTo(1, 5);
  });
});

test('a heat spreader is symmetric, and cooler the more material it has', async () => {
  const rises: number[] = [];
  for (const volumeFraction of [0.2, 0.4]) {
    const study = heated(
      { sinks: [{ on: box([0, 9, 0], [0, 11, 1]), keep: 1 }] },
      {
        bodies: [{ shape: box([0, 0, 0], [16, 20, 1]) }],
        mesh: { cellSize: 1, formulation: 'plane-stress' },
        goal: { volumeFraction },
        method: { name: 'semdot', maxIterations: 30 },
      },
    );
    const { summary, design } = await runStudy(study, context);
    const { model } = await prepareProblem(study, context);
    const centre = new Float64Array(3);
    const moment = design.density.reduce(
      (sum, x, e) => (model.centroid(e, centre), sum + x * (centre[1] - 10)),
      0,
    );
    expect(Math.abs(moment)).toBeLessThan(0.01);
    rises.push(summary.verification!.heat!.meanTemperatureRise);
  }
  expect(rises[1]).toBeLessThan(0.7 * rises[0]);
});

test("SEMDOT's void conducts as the filler does, and no better", async () => {
  const study = heated(
    { sinks: [{ on: box([0, 9, 0], [0, 11, 1]), keep: 1 }] },
    {
      bodies: [{ shape: box([0, 0, 0], [24, 20, 1]) }],
      mesh: { cellSize: 1, formulation: 'plane-stress' },
      goal: { volumeFraction: 0.15 },
      method: { name: 'semdot', maxIterations: 40 },
    },
  );
  const { summary, design } = await runStudy(study, context, { surface: false });
  const { model } = await prepareProblem(study, context);
  const density = context.engine.f64From(design.density);
  const { compliance } = new StaticAnalysis(model).run({ density, stiffness: density });
  expect(summary.compliance / compliance).toBeCloseTo(1, 4);
});

test.each([
  ['no sink', () => heated({ sinks: [] }), /Add a sink/],
  [
    'a sink on a point',
    () => heated({ sinks: [{ on: box([0, 0, 0], [0, 0, 0]) }] }),
    /Give one an area/,
  ],
  [
    'supports beside heat',
    () => heated({}, { supports: [{ on: ROOT }] }),
    /"supports" has no meaning/,
  ],
  [
    'motion without a port',
    () => beamStudy({ goal: { maximize: 'motion', volumeFraction: 0.5 } }),
    /outputPort/,
  ],
])('%s is refused with its remedy', async (_, study, message) => {
  expect((await refusal(() => runStudy(study(), context))).message).toMatch(message);
});
