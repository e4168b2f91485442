import { createMeshModel } from '../../core/fem/mesh/model';
import { refineMesh } from '../../core/fem/mesh/refine';
import { dofCode, type FeMesh } from '../../core/fem/mesh/types';
import { StaticAnalysis } from '../../core/optimize/analyses/static';
import type { SmootherSettings } from '../../core/solvers/multigrid/smoothers';
import type { SparseMatrix } from '../../core/solvers/sparse';
import { blockDeck, calculixTable } from '../calculix-block';
import { between, near, type Row, type ValidationCase } from '../case';
import { engine } from '../evolution-problems';
import { nodesAt, rectangleMesh } from '../rectangle';

/** With the iterations that the thesis reports on three levels, where it does. */
const SMOOTHERS: [SmootherSettings, number?][] = [
  [{ smoother: 'chebyshev' }],
  [{ smoother: 'jacobi', sweeps: 2 }],
  [{ smoother: 'sor', sweeps: 2 }, 7],
  [{ smoother: 'sor', weights: [1.3, 0.9] }],
  [{ smoother: 'incomplete-cholesky', sweeps: 1 }, 5],
  [{ smoother: 'line-search-jacobi', sweeps: 1 }, 18],
  [{ smoother: 'line-search-cholesky', sweeps: 1 }, 4],
];

const [LENGTH, SIDE] = [32, 16];

/** The share of an even traction that a node takes along one side of the end. */
const shareAt = (index: number): number => (index % SIDE === 0 ? 0.5 : 1) / SIDE;

async function byCalculix(): Promise<number> {
  const material = { youngsModulus: 1, poissonsRatio: 0.3, density: 1 };
  const deck = blockDeck(
    { cells: [LENGTH, SIDE, SIDE], cellSize: 1, force: [0, 0, -1], material },
    '*STEP\n*STATIC\n*NODE PRINT,NSET=NALL\nU',
  );
  const rows = await calculixTable(deck, /displacements/);
  return Math.max(...rows.map(([, x, y, z]) => Math.hypot(x, y, z)));
}

function refinedTwice(): { mesh: FeMesh; hierarchy: SparseMatrix[] } {
  const once = refineMesh(
    rectangleMesh({
      shape: 'hex8',
      cells: [LENGTH / 4, SIDE / 4, SIDE / 4],
      size: [LENGTH, SIDE, SIDE],
      supports: [{ at: (x) => x === 0, fix: 'xyz' }],
    }),
  );
  const { mesh, interpolation } = refineMesh(once.mesh);
  const end = nodesAt(mesh, (x) => x === LENGTH);
  const forces = {
    indices: Int32Array.from(end, (node) => dofCode(node, 2)),
    values: Float64Array.from(
      end,
      (n) => -shareAt(mesh.positions[3 * n + 1]) * shareAt(mesh.positions[3 * n + 2]),
    ),
  };
  return {
    mesh: {
      ...mesh,
      loadCases: [{ name: 'shear', loads: [{ type: 'nodal', name: 'end', forces }] }],
    },
    hierarchy: [interpolation, once.interpolation],
  };
}

export default {
  title: 'Multigrid on a refined mesh',
  description:
    'A solid cantilever of 8 x 4 x 4 bricks is refined twice, and solved on those three levels to a ' +
    'residual of 1e-5. The engine model of the thesis is not published, so its iteration counts are a ' +
    'guide, and ours may be twice as many.',
  async run() {
    const expected = await byCalculix();
    const { mesh, hierarchy } = refinedTwice();
    return SMOOTHERS.flatMap(([settings, published]) =>
      engine.scoped((): Row[] => {
        const model = createMeshModel(mesh, engine, {
          method: 'multigrid',
          hierarchy,
          tolerance: 1e-5,
          ...settings,
        });
        const analysis = new StaticAnalysis(model);
        const solid = engine.f64(model.elementCount).fill(1);
        const { solverIterations } = analysis.run({ density: solid, stiffness: solid });
        const [u] = analysis.displacements;
        const farthest = Math.max(
          ...Array.from({ length: u.length / 3 }, (_, n) =>
            Math.hypot(...u.subarray(3 * n, 3 * n + 3)),
          ),
        );
        const name = `\`${settings.smoother}\`${settings.weights ? ' with two weights' : ''}`;
        const motion = near(`${name}: displacement (mm)`, 'CalculiX', expected, farthest, 1e-4);
        if (!published) return [motion];
        return [
          motion,
          between(
            `${name}: iterations`,
            `Coniglio 2019 (${published})`,
            -Infinity,
            2 * published,
            solverIterations,
          ),
        ];
      }),
    );
  },
} satisfies ValidationCase;
