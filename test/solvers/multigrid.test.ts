import { describe, expect, test } from 'vitest';
import { createMeshModel, type MeshModelOptions } from '../../core/fem/mesh/model';
import { refineMesh } from '../../core/fem/mesh/refine';
import { dot } from '../../core/kernels/vectors';
import { createEngine } from '../../main/workers/node-context';
import { rectangleMesh, type Rectangle } from '../../validate/rectangle';
import { solveMesh } from '../mesh/support';
import { relativeError, seededRandom } from '../support/random';

const cantilever = (changes: Partial<Rectangle> = {}) =>
  rectangleMesh({
    shape: 'hex8',
    cells: [4, 3, 2],
    size: [2, 1.2, 1],
    supports: [{ at: (x) => x === 0, fix: 'xyz' }],
    loads: [{ at: (x) => x === 2, force: [0.3, -1] }],
    ...changes,
  });

const { mesh: refined, interpolation } = refineMesh(cantilever());
const nested: MeshModelOptions = { method: 'multigrid', hierarchy: [interpolation] };

describe('geometric multigrid', () => {
  const direct = solveMesh(refined, { method: 'direct' });

  test.each([
    'chebyshev',
    'jacobi',
    'sor',
    'incomplete-cholesky',
    'line-search-jacobi',
    'line-search-cholesky',
  ] as const)('with the %s smoother agrees with the direct solver', (smoother) => {
    const { u, solverIterations } = solveMesh(refined, { ...nested, smoother, tolerance: 1e-10 });
    expect(relativeError(u, direct.u)).toBeLessThan(1e-7);
    // Conjugate gradients with a diagonal alone take about a hundred.
    expect(solverIterations).toBeLessThan(30);
  });

  test('each step takes its own weight', () => {
    const iterations = (weights) =>
      solveMesh(refined, { ...nested, smoother: 'sor', weights, tolerance: 1e-10 })
        .solverIterations;
    expect(iterations([0.05, 1])).toBeLessThan(iterations([0.05, 0.05]));
    expect(iterations([1, 0.05])).toBeLessThan(iterations([0.05, 0.05]));
  });

  test.each([['chebyshev'], ['jacobi'], ['sor'], ['sor', [0.6, 1.5]], ['incomplete-cholesky']])(
    'has a symmetric %s cycle %j',
    (smoother, weights) => {
      const engine = createEngine(1);
      const model = createMeshModel(refined, engine, { ...nested, smoother, weights });
      const random = seededRandom(3);
      const vector = (length: number) => engine.f64From(Array.from({ length }, random));
      model.setStiffness(vector(model.elementCount));
      const [a, b, ofA, ofB] = [0, 1, 2, 3].map(() => vector(model.dofCount));
      model.precondition(a, ofA);
      model.precondition(b, ofB);
      expect(dot(engine, a, ofB) / dot(engine, b, ofA)).toBeCloseTo(1, 10);
    },
  );
});

test.each([
  ['tet4', [12, 6, 5]],
  ['tet10', [5, 3, 2]],
  ['hex20', [5, 3, 2]],
  ['wedge15', [4, 3, 2]],
  ['quad4', [40, 20]],
] as const)('multigrid with no hierarchy solves %s', (shape, cells) => {
  const mesh = cantilever({ shape, cells });
  const { u, solverIterations } = solveMesh(mesh, { method: 'multigrid', tolerance: 1e-10 });
  expect(relativeError(u, solveMesh(mesh, { method: 'direct' }).u)).toBeLessThan(1e-7);
  expect(solverIterations).toBeLessThan(50);
});

test('multigrid copes with solid and void', () => {
  const mesh = cantilever({ shape: 'tet4', cells: [12, 6, 5] });
  const compliances = (['direct', 'multigrid'] as const).map((method) => {
    const { model, analysis } = solveMesh(mesh, { method });
    const { centroids } = model.structure.measures;
    const stiffness = model.engine.f64(model.elementCount).fill(1);
    for (let e = 0; e < stiffness.length; e++) {
      if (Math.hypot(centroids[3 * e] - 1, centroids[3 * e + 2] - 0.5) < 0.33) stiffness[e] = 1e-9;
    }
    return analysis.run({ density: stiffness, stiffness }).compliance;
  });
  expect(compliances[1] / compliances[0]).toBeCloseTo(1, 8);
});

test('small and plane meshes get the direct solver, and bulky ones multigrid', () => {
  const solverOf = (changes: Partial<Rectangle>) =>
    createMeshModel(cantilever(changes), createEngine(1)).system.solver.name;
  expect(solverOf({})).toBe('direct');
  expect(solverOf({ shape: 'quad4', cells: [80, 60] })).toBe('direct');
  expect(solverOf({ cells: [26, 24, 22] })).toBe('multigrid');
});
