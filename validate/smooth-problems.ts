/** Problems of a few variables whose optima are known, and moving asymptotes run on them. */
import { RunState } from '../core/optimize/state';
import { MMA_PRESETS, MovingAsymptotes } from '../core/optimize/updaters/moving-asymptotes';
import { createEngine } from '../main/workers/node-context';

const engine = createEngine(1);

/** A value and its gradient. */
export type Smooth = (x: number[]) => [number, number[]];

/** Minimizes the first function, and holds the others at or below 0. */
export function minimize(
  functions: Smooth[],
  start: number[],
  [low, high]: [number, number],
  { move = 0.5, equalities = [] }: { move?: number; equalities?: number[] } = {},
): { x: number[]; values: number[] } {
  const range = high - low;
  const variables = engine.f64From(start.map((value) => (value - low) / range));
  const field = { variables, fixed: engine.u8(start.length) };
  const settings = { ...MMA_PRESETS.stock, move, floor: 1e-5 };
  const solver = new MovingAsymptotes(
    engine,
    new RunState(engine),
    field,
    functions.length - 1,
    settings,
  );
  const point = (): number[] => Array.from(variables, (value) => low + range * value);
  for (let change = 1, steps = 0; change > 1e-8 && steps < 200; steps++) {
    const answers = functions.map((f) => f(point()));
    change = solver.step({
      values: answers.map(([value]) => value),
      equalities,
      gradient: (i, out) => out.set(answers[i][1].map((slope) => slope * range)),
    }).change;
  }
  return { x: point(), values: functions.map((f) => f(point())[0]) };
}

export const sum: Smooth = ([a, b]) => [a + b, [1, 1]];
export const ellipse =
  (a: number, b: number): Smooth =>
  ([x, y]) => [(x / a) ** 2 + (y / b) ** 2 - 1, [(2 * x) / a ** 2, (2 * y) / b ** 2]];
export const hyperbola: Smooth = ([x, y]) => [0.1 - (0.1 + x) * y, [-y, -0.1 - x]];
export const quintic: Smooth = ([x]) => [
  1.5 * x ** 5 - 2.5 * x ** 3,
  [7.5 * x ** 4 - 7.5 * x ** 2],
];

/** How much each step of the beam adds to its sag. */
export const STEP_SAGS: readonly number[] = [61, 37, 19, 7, 1];

/** The weight and the limit on the sag of the cantilever of Svanberg (1987). */
export const STEPPED_BEAM: Smooth[] = [
  (x) => [0.0624 * x.reduce((a, b) => a + b), x.map(() => 0.0624)],
  (x) => [
    x.reduce((total, v, i) => total + STEP_SAGS[i] / v ** 3, -1),
    x.map((v, i) => (-3 * STEP_SAGS[i]) / v ** 4),
  ],
];
