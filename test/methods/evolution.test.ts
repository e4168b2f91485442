/** What the sources of the evolutionary and smooth-edge methods say must hold, on small plane meshes. */
import { describe, expect, test, vi } from 'vitest';
import { silentMonitor } from '../../core/context';
import { STRESS_SIZE } from '../../core/fem/model';
import { composeMethod } from '../../core/methods/registry';
import { Quadtree } from '../../core/optimize/analyses/quadtree';
import { StaticAnalysis } from '../../core/optimize/analyses/static';
import { cutShares } from '../../core/optimize/fields/cut-cells';
import { optimize } from '../../core/optimize/loop';
import { complianceResponse } from '../../core/optimize/responses/compliance';
import { weightedNumbers } from '../../core/optimize/sensitivity-numbers';
import { RunState } from '../../core/optimize/state';
import { studySchema, type StudyInput } from '../../core/study/schema';
import {
  asymmetry,
  cantilever,
  checkerboards,
  complianceOf,
  engine,
  evolve,
  halfMbb,
  inverter,
  modelOf,
  motionOf,
  tieBeam,
} from '../../validate/evolution-problems';
import { stressCantilever } from '../../validate/limit-problems';
import { nodesAt, type Rectangle } from '../../validate/rectangle';
import { randomArray } from '../support/random';

const MOTION = { goal: { maximize: 'motion', volumeFraction: 0.3 } } as const;

/** A method on a mesh, with its parts in reach and its warnings kept. */
function composed(problem: Parameters<typeof modelOf>[0], input: Omit<StudyInput, 'version'>) {
  const [model, state, warnings] = [modelOf(problem), new RunState(engine), [] as string[]];
  const monitor = { ...silentMonitor, warn: (message: string) => void warnings.push(message) };
  const study = studySchema.parse({ version: 1, ...input });
  const material = { youngsModulus: 1, poissonsRatio: 0.3 };
  const { composition } = composeMethod({ study, material, model, state, monitor });
  return {
    ...composition,
    model,
    warnings,
    run: () => optimize(composition, model, state, monitor),
  };
}

/** u' k u per unit volume, at each element's stiffness. */
function energiesOf(problem: Parameters<typeof modelOf>[0], scale: (e: number) => number) {
  const model = modelOf(problem);
  const stiffness = engine.f64From(model.volumes.map((_, e) => scale(e)));
  const [analysis, energies] = [new StaticAnalysis(model), engine.f64(model.elementCount)];
  analysis.run({ density: stiffness, stiffness });
  weightedNumbers(model, complianceResponse(analysis), stiffness, energies);
  return energies;
}

describe('the tie-beam of Zhou and Rozvany', () => {
  test('the top of the tie has the least energy when solid, and the most when moderate', () => {
    const solid = energiesOf(tieBeam(1, true), () => 1);
    const moderate = energiesOf(tieBeam(1, true), (e) => (e === 99 ? 1e-3 : 1));
    expect([solid[99], moderate[99]]).toEqual([Math.min(...solid), Math.max(...moderate)]);
  });

  test('element replacement cuts it, tries it at a moderate stiffness, and restores it', () => {
    const { history } = evolve(tieBeam(1, true), 0.9, { name: 'erm', voidStiffness: 1e-9 });
    [194.937, 2305.99, 598.02, 194.937].forEach((expected, i) =>
      expect(history[i].compliance / 2 / expected).toBeCloseTo(1, 3),
    );
  });

  test('hard-kill BESO ends before the cut, and says why', () => {
    const method = { name: 'beso', kill: 'hard', filter: 'none' };
    const { run, warnings } = composed(tieBeam(), { goal: { volumeFraction: 0.4 }, method });
    const { status, history } = run();
    expect(status).toBe('stopped');
    expect(history.at(-1)!.compliance / 2).toBeCloseTo(194.434, 2);
    expect(warnings.join()).toMatch(/would have cut off.*smaller cells/);
  });

  test('ESO never betters the solid; with refinement it takes harmful steps back, and does', () => {
    const method = { name: 'eso', filter: 'none', evolutionRate: 1e-6 };
    const plain = evolve(tieBeam(), undefined, method);
    expect(plain.volumeFraction).toBe(1);
    const { history } = evolve(tieBeam(4), undefined, { ...method, refinements: 2 });
    // Blocks of 4 x 4 cells are the coarse mesh's elements.
    for (const i of [0, 1])
      expect(history[i].compliance / plain.history[i].compliance).toBeCloseTo(1, 4);
    const products = history.map(({ compliance, volumeFraction }) => compliance * volumeFraction);
    for (let i = 1; i + 1 < history.length; i++) {
      const removal = history[i].volumeFraction < history[i - 1].volumeFraction;
      if (removal && products[i] > products[i - 1])
        expect(history[i + 1].volumeFraction).toBe(history[i - 1].volumeFraction);
    }
    expect(products.at(-1)).toBeLessThan(products[0]);
  });
});

describe('ESO', () => {
  test('its ranking is the derivative of the compliance', () => {
    const [beam, x] = [cantilever(6, 4), randomArray(24, 3, 0.2, 1)];
    const energies = energiesOf(beam, (e) => x[e]);
    for (const at of [0, 9, 23]) {
      const [up, down] = [1e-5, -1e-5].map((step) =>
        complianceOf(beam, (e) => x[e] + (e === at ? step : 0)),
      );
      expect((down - up) / 2e-5 / (energies[at] / x[at])).toBeCloseTo(1, 5);
    }
  });

  test('a locally refined mesh passes the patch test', () => {
    const model = modelOf({
      cells: [12, 8],
      supports: [
        { at: (x) => x === 0, fix: 'x' },
        { at: [0, 0], fix: 'y' },
      ],
      loads: Array.from({ length: 9 }, (_, y) => ({ at: [12, y], force: [y % 8 ? 1 : 0.5, 0] })),
    });
    const [results, ones, stresses] = [
      new StaticAnalysis(model),
      engine.f64(96).fill(1),
      engine.f64(96 * STRESS_SIZE),
    ];
    const tree = new Quadtree(model, results, new RunState(engine), 2);
    for (const width of [4, 2]) {
      expect(tree.blockOf(42)).toHaveLength(width ** 2);
      tree.split(tree.blockOf(42));
    }
    expect(tree.run({ density: ones, stiffness: ones }).compliance).toBeCloseTo(96, 7);
    model.stresses(results.displacements[0], stresses);
    expect(
      Math.max(...stresses.map((s, i) => Math.abs(s - (i % STRESS_SIZE ? 0 : 1)))),
    ).toBeLessThan(1e-9);
  });
});

test("element replacement's width rule leaves no checkerboard, which comes without it", () => {
  const count = (width: number) =>
    checkerboards(
      evolve(cantilever(40, 20), 0.5, {
        name: 'erm',
        evolutionRate: 0.02,
        minWidths: [width, width, width],
      }).density,
      40,
    );
  expect([count(3), count(1) > 10]).toEqual([0, true]);
});

describe('ETO', () => {
  test('a straight outline cuts its exact share from the elements', () => {
    const model = modelOf(cantilever(7, 4));
    const { positions } = model.connectivity;
    const nodal = engine.f64(model.nodeCount);
    nodal.forEach((_, n) => (nodal[n] = 1.3 + 0.9 * positions[3 * n + 1] - positions[3 * n]));
    expect(28 * cutShares(model)(nodal, engine.f64(28), 0)).toBeCloseTo(4 * (1.3 + 0.9 * 2), 2);
  });

  test('it reaches the published cantilever from the solid, and within 2% from a guess with holes', () => {
    const input = { goal: { volumeFraction: 0.5 }, method: { name: 'eto' } };
    const ends = [false, true].map((holes) => {
      const { field, model, run } = composed(cantilever(30, 20), input);
      const { positions } = model.connectivity;
      const wave = (n: number, axis: number) => Math.cos((Math.PI * positions[3 * n + axis]) / 5);
      if (holes)
        field.variables.forEach((_, n) => (field.variables[n] = 0.5 + wave(n, 0) + wave(n, 1)));
      return run().history.at(-1)!.compliance / 31.35;
    });
    expect(ends[0]).toBeCloseTo(1, 2);
    expect(Math.abs(ends[1] - 1)).toBeLessThan(0.02);
  });

  test('its stress variant ends sound, with a stress norm near that of the solid', () => {
    const goal = { minimize: 'stress', volumeFraction: 0.6 } as const;
    const { history, objective } = evolve(stressCantilever(20), 0.6, { name: 'eto' }, { goal });
    // Thinning the solid evenly would raise the mean of the fourth powers by 0.6^-3.
    expect(objective! / history[0].objective!).toBeLessThan(0.6 ** -0.75);
  });
});

describe('SEMDOT', () => {
  test('with and without a penalty it agrees; on true derivatives it stays a grey sheet', () => {
    const [plain, penalized, sheet] = [undefined, 1.5, 1].map((penalty) =>
      evolve(cantilever(32, 16), 0.5, {
        name: 'semdot',
        filterRadius: 1.5,
        penalty,
        maxIterations: penalty === 1 ? 25 : 600,
      }),
    );
    const grey = ({ density }: typeof plain) => density.filter((x) => x > 0.1 && x < 0.9).length;
    expect([plain.status, asymmetry(plain.density, 32)]).toEqual(['converged', 0]);
    expect(Math.abs(penalized.compliance / plain.compliance - 1)).toBeLessThan(0.02);
    expect(sheet.compliance).toBeLessThan(plain.compliance);
    expect(grey(sheet)).toBeGreaterThan(1.5 * grey(plain));
  });
});

describe('SERA', () => {
  test('two mirrored load cases give a symmetric design of two densities at its volume', () => {
    const loadCases: Rectangle['loadCases'] = [
      [{ at: [30, 0], force: [0, -1] }],
      [{ at: [30, 30], force: [0, 1] }],
    ];
    const { density } = evolve({ ...cantilever(30, 30), loadCases }, 0.4, {
      name: 'sera',
      filterRadius: 1.5,
    });
    expect(new Set(density)).toEqual(new Set([1e-9, 1]));
    expect(Math.abs(density.filter((x) => x === 1).length - 360)).toBeLessThanOrEqual(2);
    expect(asymmetry(density, 30)).toBe(0);
  });

  test('its inverter works without the help of the void', () => {
    const { density } = evolve(inverter(40, 20), 0.3, { name: 'sera', filterRadius: 1.1 }, MOTION);
    expect(motionOf(inverter(40, 20), density)).toBeGreaterThan(0.9);
  });
});

describe('SIMP', () => {
  test('the cessant filter follows the sensitivity filter, ceases once, and leaves no checkerboard', () => {
    const [always, cessant, never] = ['sensitivity', 'cessant', 'none'].map((filter) => {
      const method = { name: 'simp', filter, filterRadius: 2.5 };
      const { run, warnings } = composed(halfMbb(120, 40), {
        goal: { volumeFraction: 0.5 },
        method,
      });
      const { history, design } = run();
      return { warnings, design, compliances: history.map(({ compliance }) => compliance) };
    });
    const still = always.compliances.findIndex((c, i, all) => Math.abs(all[i - 1] / c - 1) < 1e-5);
    const shared = still < 0 ? always.compliances.length : still + 1;
    expect(cessant.compliances.slice(0, shared)).toEqual(always.compliances.slice(0, shared));
    expect(cessant.warnings).toEqual([expect.stringContaining('switched off')]);
    expect(cessant.compliances.at(-1)).toBeLessThan(always.compliances.at(-1)!);
    expect(checkerboards(cessant.design.density, 120)).toBe(0);
    expect(checkerboards(never.design.density, 120)).toBeGreaterThan(100);
  });

  test('once it has ceased, the step is given the true gradient', () => {
    const beam = halfMbb(18, 6);
    const method = { name: 'simp', filter: 'cessant', filterRadius: 2.5, voidStiffness: 1e-9 };
    const runOver = engine.runOver.bind(engine);
    const steps = [];
    const spy = vi.spyOn(engine, 'runOver').mockImplementation((kernel, count, ...args) => {
      if (kernel === 'designCriteriaTargets') steps.push([[...args[0]], [...args[2]]]);
      return runOver(kernel, count, ...args);
    });
    composed(beam, { goal: { volumeFraction: 0.5 }, method }).run();
    spy.mockRestore();
    const errors = [steps[1], steps.at(-1)].map(([x, gradient]) => {
      const at = x.findIndex((value) => value > 0.3);
      const [up, down] = [1e-4, -1e-4].map((step) =>
        complianceOf(beam, (e) => 1e-9 + (1 - 1e-9) * (x[e] + (e === at ? step : 0)) ** 3),
      );
      return Math.abs(Math.log(up / down) / 2e-4 / gradient[at] - 1);
    });
    expect(errors[0]).toBeGreaterThan(0.01);
    expect(errors[1]).toBeLessThan(1e-5);
  });

  test('with displacements as unknowns too, a node in the void would lose its equations', () => {
    const model = modelOf(cantilever(4, 4));
    const u = engine.f64From(randomArray(model.dofCount, 5, -1, 1));
    const x = randomArray(16, 6, 0.2, 1);
    for (const e of [5, 6, 9, 10]) x[e] = 0;
    const unit = (dof: number) => engine.f64From(u.map((_, at) => +(at === dof)));
    /** The length of a row of the Jacobian [3 x^2 k u | K] of equilibrium. */
    const row = (dof: number) => {
      const products = (v: Float64Array) => {
        const out = engine.f64(16);
        model.addElementProducts(unit(dof), v, 1, out);
        return out;
      };
      const byDensity = products(u).map((value, e) => 3 * x[e] ** 2 * value);
      const byMotion = u.map((_, at) =>
        products(unit(at)).reduce((s, k, e) => s + x[e] ** 3 * k, 0),
      );
      return Math.hypot(...byDensity, ...byMotion);
    };
    const [inside, beside] = [2, 3].map((at) => nodesAt(model.mesh, [at, 2])[0]);
    expect([row(2 * inside), row(2 * inside + 1)]).toEqual([0, 0]);
    expect(row(2 * beside)).toBeGreaterThan(0.01);
  });

  test('the slope of the compliance in the penalty is the energy weighted by -ln x', () => {
    const [beam, x] = [halfMbb(9, 4), randomArray(36, 7, 0.2, 1)];
    const slope = (density: (e: number) => number) =>
      -energiesOf(beam, (e) => density(e) ** 3).reduce(
        (s, w, e) => s + w * Math.log(density(e)),
        0,
      );
    const [up, down] = [3 + 1e-4, 3 - 1e-4].map((p) => complianceOf(beam, (e) => x[e] ** p));
    expect(slope((e) => x[e]) / ((up - down) / 2e-4)).toBeCloseTo(1, 5);
    expect(slope(() => 0.4) / complianceOf(beam, () => 0.4 ** 3)).toBeCloseTo(-Math.log(0.4), 8);
  });

  test('an adaptive penalty schedule saves solves, and ends with one at the last penalty', () => {
    const beam: Rectangle = { ...halfMbb(30, 10), formulation: 'plane-strain' };
    const method = {
      name: 'simp',
      penalty: 5,
      projection: false,
      voidStiffness: 1e-3,
      maxIterations: 999,
    };
    const [fixed, adaptive] = ['fixed', 'adaptive'].map((penaltySchedule) =>
      evolve(beam, 0.5, { ...method, penaltySchedule }),
    );
    expect(adaptive.iterations).toBeLessThan(0.9 * fixed.iterations);
    expect(adaptive.compliance).toBeLessThan(1.05 * fixed.compliance);
    const afresh = complianceOf(beam, (e) => 1e-3 + 0.999 * adaptive.density[e] ** 5);
    expect(adaptive.compliance / afresh).toBeCloseTo(1, 8);
    expect(complianceOf({ ...halfMbb(60, 20), formulation: 'plane-strain' })).toBeCloseTo(
      114.513,
      2,
    );
  });
});
