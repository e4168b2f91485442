import { afterAll, describe, expect, test } from 'vitest';
import { CancelledError } from '../../core/errors';
import { CoarseNodes } from '../../core/fem/grid/coarse-nodes';
import { createGridModel } from '../../core/fem/grid/model';
import { isotropicElasticity } from '../../core/fem/grid/types';
import { addSparse, sparseDot } from '../../core/fem/loads';
import type { Model } from '../../core/fem/model';
import { vonMises } from '../../core/fem/stress';
import { dot } from '../../core/kernels/vectors';
import { createEngine } from '../../main/workers/node-context';
import {
  blockProblem,
  elementDofs,
  gaussCube,
  referenceProduct,
  strainAndStressRows,
} from '../support/grid';
import { randomArray, relativeError, seededRandom } from '../support/random';

const engine = createEngine(1);
afterAll(() => engine.dispose());

const orthotropic = { normal: [9, 2, 3, 2, 7, 1, 3, 1, 5], shear: [1.5, 2.5, 0.7] as const };

/** A block full of holes and cut cells, with supports along single axes here and there. */
function raggedModel(seed: number) {
  const random = seededRandom(seed);
  const [nx, ny, nz] = [
    5 + Math.floor(20 * random()),
    1 + Math.floor(8 * random()),
    1 + Math.floor(6 * random()),
  ];
  const problem = blockProblem(nx, ny, nz, {
    cellSize: 0.7,
    elasticity: orthotropic,
    fill: (i, j, k) => (j + k === 0 ? 1 : j > 1 && i > 3 && i < 14 ? 0 : 0.05 + random()),
    held: (i) => (i === 0 ? 7 : random() < 0.03 ? Math.floor(8 * random()) : 0),
  });
  const model = createGridModel(engine, problem);
  const stiffness = engine.f64From(randomArray(model.elementCount, seed, 0.01, 1));
  model.setStiffness(stiffness);
  return { model, stiffness, cube: gaussCube(orthotropic, 0.7) };
}

const freeVector = (model: Model, seed: number) =>
  engine.f64From(randomArray(model.dofCount, seed).map((v, dof) => (model.isHeld(dof) ? 0 : v)));

describe.each([1, 2, 3, 4, 5])('a ragged orthotropic grid (seed %i)', (seed) => {
  test('its product is that of Gauss-integrated cubes', () => {
    const { model, stiffness, cube } = raggedModel(seed);
    const u = freeVector(model, seed);
    const out = engine.f64(model.dofCount);
    model.multiply(u, out);
    expect(relativeError(out, referenceProduct(model, cube, stiffness, u))).toBeLessThan(1e-13);
  });

  test('a solve meets its tolerance in the true residual', () => {
    const { model, stiffness, cube } = raggedModel(seed);
    const f = freeVector(model, seed);
    const u = engine.f64From(randomArray(model.dofCount, 9));
    expect(model.solve(f, u, 1e-10).iterations).toBeLessThan(60);
    expect(relativeError(referenceProduct(model, cube, stiffness, u), f)).toBeLessThan(2e-10);
  });

  test('element products and stresses match the reference, and the adjoint is the transpose', () => {
    const { model, cube } = raggedModel(seed);
    const [u, v] = [freeVector(model, 1), freeVector(model, 2)];
    const products = engine.f64(model.elementCount);
    const stresses = engine.f64(6 * model.elementCount);
    model.addElementProducts(u, v, 2, products);
    model.stresses(u, stresses);
    const rows = strainAndStressRows(orthotropic, 0.7, [0, 0, 0]).stress;
    const dofs = Array.from(products, (_, e) => elementDofs(model, e));
    const expectedProducts = dofs.map(
      (d, e) =>
        ((2 * model.volumes[e]) / 0.7 ** 3) *
        cube.reduce((sum, k, at) => sum + k * u[d[Math.floor(at / 24)]] * v[d[at % 24]], 0),
    );
    const expectedStresses = dofs.flatMap((d) =>
      rows.map((row) => row.reduce((sum, b, i) => sum + b * u[d[i]], 0)),
    );
    expect(relativeError(products, expectedProducts)).toBeLessThan(1e-13);
    expect(relativeError(stresses, expectedStresses)).toBeLessThan(1e-13);

    const weights = engine.f64From(randomArray(stresses.length, 3));
    const back = engine.f64(model.dofCount);
    model.addStressAdjoint(weights, back);
    expect(dot(engine, back, u) / dot(engine, weights, stresses)).toBeCloseTo(1, 11);
  });

  test.each(['elements', 'nodes'] as const)(
    'the filter through %s equals the all-pairs sum',
    (through) => {
      const { model } = raggedModel(seed);
      const radius = 1.7;
      const at = (locate: 'centroid' | 'nodePosition', count: number) =>
        Array.from({ length: count }, (_, i) => {
          const point = new Float64Array(3);
          model[locate](i, point);
          return point;
        });
      const [centres, nodes] = [
        at('centroid', model.elementCount),
        at('nodePosition', model.nodeCount),
      ];
      const mean = (
        to: Float64Array,
        from: Float64Array[],
        r: number,
        weights: ArrayLike<number>,
        values: ArrayLike<number>,
      ) => {
        let [sum, total] = [0, 0];
        from.forEach((p, i) => {
          const w =
            weights[i] * Math.max(0, r - Math.hypot(p[0] - to[0], p[1] - to[1], p[2] - to[2]));
          sum += w * values[i];
          total += w;
        });
        return total > 0 ? sum / total : 0;
      };
      const x = randomArray(model.elementCount, seed, 0.1, 1);
      const nodal = nodes.map((p) => mean(p, centres, 0.7, model.volumes, x));
      const expected = centres.map((c) =>
        through === 'elements'
          ? mean(c, centres, radius, model.volumes, x)
          : mean(c, nodes, radius, nodal.map(Math.sign), nodal),
      );
      const filter = model.createFilter(radius, through);
      const out = engine.f64From(x);
      filter.apply(out, out);
      expect(relativeError(out, expected)).toBeLessThan(1e-13);

      const y = engine.f64From(randomArray(model.elementCount, 7, 0, 1));
      const back = engine.f64(model.elementCount);
      filter.applyTransposed(y, back);
      expect(dot(engine, back, engine.f64From(x)) / dot(engine, y, out)).toBeCloseTo(1, 12);

      const means = engine.f64(model.nodeCount);
      model.createNodalFilter(radius).apply(engine.f64From(x), means);
      const wide = nodes.map((p, n) =>
        nodal[n] > 0 ? mean(p, centres, radius, model.volumes, x) : 0,
      );
      expect(relativeError(means, wide)).toBeLessThan(1e-13);
    },
  );
});

function solveTip(model: Model, stiffnessOf: (centre: Float64Array) => number = () => 1) {
  const centre = new Float64Array(3);
  const stiffness = model.engine.f64(model.elementCount);
  stiffness.forEach((_, e) => {
    model.centroid(e, centre);
    stiffness[e] = stiffnessOf(centre);
  });
  model.setStiffness(stiffness);
  const u = model.engine.f64(model.dofCount);
  const { forces } = model.loadCases[0];
  const { iterations } = model.solve(forces, u);
  return { u, iterations, compliance: sparseDot(forces, u) };
}

test('iterations hardly grow as the grid is refined', () => {
  const [coarse, fine] = [1, 3].map(
    (n) => solveTip(createGridModel(engine, blockProblem(21 * n, 11 * n, 9 * n))).iterations,
  );
  expect(fine).toBeLessThan(16);
  expect(fine).toBeLessThan(1.5 * coarse);
});

test('the cycle is symmetric and positive, to 32-bit rounding', () => {
  const model = createGridModel(engine, blockProblem(45, 23, 19));
  solveTip(model, ([x, y]) => (Math.sin(x / 2) * Math.sin(y / 3) > 0.3 ? 1e-3 : 1));
  const [a, b] = [freeVector(model, 1), freeVector(model, 2)];
  const [ofA, ofB] = [engine.f64(model.dofCount), engine.f64(model.dofCount)];
  model.precondition(a, ofA);
  model.precondition(b, ofB);
  const size = Math.sqrt(dot(engine, a, ofA) * dot(engine, b, ofB));
  expect(Math.abs(dot(engine, a, ofB) - dot(engine, b, ofA)) / size).toBeLessThan(1e-5);
});

test('a slender beam meets beam theory', () => {
  const elasticity = isotropicElasticity(1, 0);
  const { compliance, iterations } = solveTip(
    createGridModel(engine, blockProblem(600, 4, 6, { elasticity })),
  );
  // Full integration adds the shear stiffness G h^2 / (E t^2) to pure bending.
  const theory = 600 ** 3 / (3 * ((4 * 6 ** 3) / 12)) / (1 + 0.5 / 36);
  expect(compliance / theory).toBeCloseTo(1, 3);
  expect(iterations).toBeLessThan(40);
});

test.each([
  [
    'floating islands',
    ([x, y, z]: Float64Array) => (z < 3 || (x % 12 > 6 && y % 8 > 4 && z > 7) ? 1 : 1e-9),
  ],
  ['a checkerboard', ([x, y, z]: Float64Array) => (z < 3 || (x + y + z + 0.5) % 2 ? 1 : 1e-9)],
])('%s at a contrast of 1e9 can be solved', (_, stiffnessOf) => {
  const model = createGridModel(engine, blockProblem(40, 17, 15));
  const { u } = solveTip(model, stiffnessOf);
  const [f, back] = [new Float64Array(model.dofCount), engine.f64(model.dofCount)];
  addSparse(model.loadCases[0].forces, f);
  model.multiply(u, back);
  expect(relativeError(back, f)).toBeLessThan(1.1e-5);
});

test('a solve that may stop on energy is quicker, and its compliance is near', () => {
  const model = createGridModel(engine, blockProblem(40, 17, 15));
  const strict = solveTip(model, ([x, y, z]) => (z < 3 || (x + z) % 9 < 3 || y < 2 ? 1 : 1e-9));
  const { forces } = model.loadCases[0];
  const u = engine.f64(model.dofCount);
  model.acceptEnergyError(1e-5);
  expect(model.solve(forces, u).iterations).toBeLessThan(strict.iterations);
  // The share is held against an estimate of the error, which is good to an order of magnitude.
  expect(Math.abs(sparseDot(forces, u) / strict.compliance - 1)).toBeLessThan(1e-4);
  expect(model.solve(forces, u, 1e-8).relativeResidual).toBeLessThan(1e-8);
});

test('von Mises stresses are those of the components', () => {
  const { model } = raggedModel(5);
  const u = freeVector(model, 5);
  const [components, direct] = [6, 1].map((size) => engine.f64(size * model.elementCount));
  model.stresses(u, components);
  model.equivalentStresses(u, direct);
  expect(
    relativeError(
      direct,
      direct.map((_, e) => vonMises(components, e)),
    ),
  ).toBeLessThan(1e-14);
});

test('the answer is the same to the last bit on one thread and on three', () => {
  const [one, three] = [1, 3].map((threads) => {
    const own = createEngine(threads);
    const { u } = solveTip(
      createGridModel(own, blockProblem(50, 27, 22)),
      ([x, , z]) => 0.51 + Math.sin(x * z) / 2,
    );
    own.dispose();
    return u;
  });
  expect(one.every((value, i) => value === three[i])).toBe(true);
});

test.each([2, 5])('the product is the same wherever %i threads cut its tiles', (threads) => {
  const problem = blockProblem(37, 19, 61, {
    fill: (i, j, k) => (j > 2 && (i + 2 * j + k) % 17 < 4 ? 0 : 1),
  });
  const [one, many] = [engine, createEngine(threads)].map((own) => {
    const model = createGridModel(own, problem);
    model.setStiffness(own.f64From(randomArray(model.elementCount, 1, 0.01, 1)));
    const [u, out] = [own.f64From(randomArray(model.dofCount, 2)), own.f64(model.dofCount)];
    const product = () => {
      model.multiply(u, out);
      return Buffer.from(out.buffer, out.byteOffset, out.byteLength);
    };
    return { own, product };
  });
  const expected = one.product();
  const differing = Array.from({ length: 300 }).filter(() => !many.product().equals(expected));
  many.own.dispose();
  expect(differing).toHaveLength(0);
});

test('the narrowest section of a coarse level is a neck, unless that is near an end', () => {
  const section = (neckAt: number) => {
    const cells = Float32Array.from({ length: 40 * 12 * 12 }, (_, c) =>
      Math.abs((c % 40) - neckAt + 0.5) < 2 && Math.floor(c / 40) % 12 >= 4 ? 0 : 1,
    );
    return new CoarseNodes(engine, { nx: 40, ny: 12, nz: 12, cells }).narrowestSection();
  };
  expect([section(22), section(4)]).toEqual([3 * 7, 7 * 7]);
});

test('a part that nothing holds fails with advice, and a solve can be cancelled', () => {
  expect(() => solveTip(createGridModel(engine, blockProblem(6, 3, 2, { held: () => 0 })))).toThrow(
    /supported/,
  );
  const monitor = {
    checkpoint() {
      throw new CancelledError();
    },
  };
  expect(() => solveTip(createGridModel(engine, blockProblem(6, 3, 2), { monitor }))).toThrow(
    CancelledError,
  );
});
