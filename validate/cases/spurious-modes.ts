import { silentMonitor } from '../../core/context';
import { BucklingAnalysis } from '../../core/optimize/analyses/eigenvalues';
import { StaticAnalysis } from '../../core/optimize/analyses/static';
import { RunState } from '../../core/optimize/state';
import { near, type ValidationCase } from '../case';
import { engine, modelOf } from '../evolution-problems';

const [SIDE, WIDTH] = [60, 12];

/** The least buckling factor of a strut that stands in material of the given density. */
function factorAmid(faint: number, strayLoad: number): number {
  const model = modelOf({
    cells: [SIDE, SIDE],
    supports: [{ at: (_, y) => y === 0, fix: 'xy' }],
    loads: [
      { at: [SIDE / 2, SIDE], force: [0, -1] },
      { at: [SIDE / 6, SIDE], force: [0, -strayLoad] },
    ],
  });
  const density = engine.f64From(
    model.volumes.map((_, e) => (Math.abs((e % SIDE) + 0.5 - SIDE / 2) < WIDTH / 2 ? 1 : faint)),
  );
  const layout = { density, stiffness: engine.f64From(density.map((x) => x ** 3)) };
  const state = new RunState(engine);
  const statics = new StaticAnalysis(model, state);
  const settings = { count: 3, tolerance: 1e-6, monitor: silentMonitor };
  const buckling = new BucklingAnalysis(statics, layout, state, settings, 1e-8);
  statics.run(layout);
  buckling.run(layout);
  return buckling.factors[0][0];
}

export default {
  title: 'Buckling amid faint material',
  description:
    'A strut of 12 x 60 cells stands in a square of nearly empty ones, as in a SIMP design. In the second row ' +
    'a ten-thousandth of the load acts on those, so that they would own the lowest modes unless their ' +
    "stress were left out (Browne 2013). The factor must stay the strut's.",
  run() {
    const euler = (Math.PI ** 2 * WIDTH ** 3) / 12 / (4 * SIDE ** 2);
    const [empty, faint] = [factorAmid(0.001, 0), factorAmid(0.02, 1e-4)];
    return [
      near('At a density of 0.001', 'A separate calculation', 0.09574, empty, 0.005),
      near('At a density of 0.02', 'Euler', euler, faint, 0.05),
    ];
  },
} satisfies ValidationCase;
