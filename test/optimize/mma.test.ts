import { describe, expect, test } from 'vitest';
import type { Model } from '../../core/fem/model';
import { reportLimit } from '../../core/optimize/limits';
import type { IterationRecord } from '../../core/optimize/result';
import { RunState } from '../../core/optimize/state';
import type { DesignField, Limit, Response } from '../../core/optimize/types';
import { mma } from '../../core/optimize/updaters/mma';
import { MMA_PRESETS, MovingAsymptotes } from '../../core/optimize/updaters/moving-asymptotes';
import { createEngine } from '../../main/workers/node-context';
import {
  ellipse,
  hyperbola,
  minimize,
  quintic,
  STEPPED_BEAM,
  sum,
  type Smooth,
} from '../../validate/smooth-problems';
import { randomArray } from '../support/random';

const engine = createEngine(1);

describe('moving asymptotes', () => {
  test('finds the closed-form optimum of two variables under two limits', () => {
    const { x } = minimize([sum, ellipse(0.9, 0.45), hyperbola], [0.5, 0.3], [0, 1]);
    expect(x[0]).toBeCloseTo(Math.sqrt(0.1) - 0.1, 4);
    expect(x[1]).toBeCloseTo(Math.sqrt(0.1), 4);
  });

  test.each([
    [0.8, -1],
    [-1.2, -189 / 64],
  ])('descends a quintic from %d to its nearest minimum', (start, least) => {
    expect(minimize([quintic], [start], [-1.5, 1.5], { move: 0.1 }).values[0]).toBeCloseTo(
      least,
      3,
    );
  });

  test("sizes Svanberg's stepped beam", () => {
    const { x, values } = minimize(STEPPED_BEAM, [5, 5, 5, 5, 5], [1, 10]);
    expect(values[0]).toBeCloseTo(1.339956, 5);
    [6.016, 5.3092, 4.4943, 3.5015, 2.1527].forEach((v, i) => expect(x[i]).toBeCloseTo(v, 3));
  });

  test.each([0.4, 1.6])('holds an equality from either side (sum %d)', (total) => {
    const bowl: Smooth = ([a, b]) => [
      (a - 0.6) ** 2 + (b - 0.4) ** 2,
      [2 * (a - 0.6), 2 * (b - 0.4)],
    ];
    const fixedSum: Smooth = ([a, b]) => [a + b - total, [1, 1]];
    const { x } = minimize([bowl, fixedSum], [0.5, 0.5], [0, 1], { equalities: [1] });
    expect(x[0]).toBeCloseTo(total / 2 + 0.1, 3);
    expect(x[1]).toBeCloseTo(total / 2 - 0.1, 3);
  });

  test('its model has the value and the gradient of each function', () => {
    const n = 9;
    const gradients = [1, 2].map((seed) => randomArray(n, seed));
    const start = randomArray(n, 3, 0.2, 0.8);
    const field = { variables: engine.f64From(start), fixed: engine.u8(n) };
    const settings = { ...MMA_PRESETS.stock, move: 1e-7 };
    const values = [0.7, -0.3];
    const { predicted } = new MovingAsymptotes(
      engine,
      new RunState(engine),
      field,
      1,
      settings,
    ).step({
      values,
      gradient: (i, out) => out.set(gradients[i]),
    });
    gradients.forEach((g, i) => {
      const linear = g.reduce((s, slope, j) => s + slope * (field.variables[j] - start[j]), 0);
      expect(Math.abs(linear)).toBeGreaterThan(1e-8);
      // What remains is of second order in the step.
      expect(Math.abs(predicted[i] - values[i] - linear)).toBeLessThan(1e-12);
    });
  });

  test('shares a budget among many variables as the closed form does, twice limited alike', () => {
    const n = 20_001;
    const c = randomArray(n, 4, 0.2, 1);
    const cost: Smooth = (x) => [
      x.reduce((s, v, i) => s + c[i] / v / n, 0),
      x.map((v, i) => -c[i] / v ** 2 / n),
    ];
    const budget: Smooth = (x) => [x.reduce((s, v) => s + v / n, -0.5), x.map(() => 1 / n)];
    const { values } = minimize([cost, budget, budget], Array(n).fill(0.9), [0.01, 1]);
    expect(values[0]).toBeCloseTo(c.reduce((s, v) => s + Math.sqrt(v) / n, 0) ** 2 / 0.5, 6);
  });
});

describe('the updater', () => {
  /** Runs the two-variable problem, with each variable as one element's density. */
  function run(a: number, b: number, maxIterations = 200) {
    const state = new RunState(engine);
    const variables = engine.f64From([0.5, 0.3]);
    const field = {
      variables,
      fixed: engine.u8(2),
      backward: ({ density }, out) => out.set(density),
    } as DesignField;
    const response = (f: Smooth, offset: number): Response => ({
      name: 'f',
      value: () => f([...variables])[0] + offset,
      addGradient: (factor, { density }) =>
        f([...variables])[1].forEach((slope, i) => (density[i] += factor * slope)),
    });
    const limits = [ellipse(a, b), hyperbola].map((f): Limit => ({
      name: 'f',
      response: response(f, 1),
      relation: 'at most',
      bound: 1,
      unit: '',
    }));
    const objective = response(sum, 0);
    const updater = mma({ engine, elementCount: 2 } as Model, field, state, {
      objective,
      limits,
      settings: MMA_PRESETS.stock,
      changeTolerance: 1e-6,
      objectiveTolerance: 1e-6,
      maxIterations,
    });
    const history: IterationRecord[] = [];
    const feasible: number[] = [];
    do {
      history.push({
        compliance: objective.value(),
        volumeFraction: 1,
        solverIterations: 0,
        seconds: 0,
      });
      if (limits.every((limit) => reportLimit(limit).met)) feasible.push(objective.value());
    } while (history.length < maxIterations && updater.step(history) === 'moved');
    return {
      value: objective.value(),
      met: limits.every((limit) => reportLimit(limit).met),
      history,
      feasible,
    };
  }

  test('ends inside its limits, next to the optimum', () => {
    const { value, met } = run(0.9, 0.45);
    expect(met).toBe(true);
    expect(value).toBeCloseTo(0.532456, 2);
  });

  test('gives up on limits that nothing meets, and they are reported as missed', () => {
    const { met, history } = run(0.5, 0.25);
    expect(met).toBe(false);
    expect(history.length).toBeLessThan(60);
  });

  test.each([2, 3, 4, 5])(
    'cut short at %i iterations, ends on its best feasible design',
    (count) => {
      const { value, met, feasible } = run(0.9, 0.45, count);
      expect(met).toBe(true);
      expect(value).toBe(Math.min(...feasible));
    },
  );
});
