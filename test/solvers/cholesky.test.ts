import { expect, test } from 'vitest';
import { SparseCholesky } from '../../core/solvers/cholesky';
import { layOutPanels } from '../../core/solvers/direct/panels';
import { sweepWaves } from '../../core/solvers/direct/schedule';
import { analysePattern } from '../../core/solvers/direct/symbolic';
import { RowBuilder, sparseMultiply, toEngine } from '../../core/solvers/sparse';
import { createEngine } from '../../main/workers/node-context';
import { randomArray, relativeError, seededRandom } from '../support/random';

/** The 7-point Laplacian of a box with held faces, less `shift` on the diagonal. */
function laplacian(sizes: number[], shift = 0) {
  const count = sizes[0] * sizes[1] * sizes[2];
  const rows = new RowBuilder(count);
  for (let i = 0; i < count; i++) {
    rows.add(i, 6 - shift);
    for (let axis = 0, step = 1; axis < 3; step *= sizes[axis++]) {
      const at = Math.floor(i / step) % sizes[axis];
      if (at > 0) rows.add(i - step, -1);
      if (at < sizes[axis] - 1) rows.add(i + step, -1);
    }
    rows.endRow();
  }
  return rows.finish();
}

function randomMatrix(size: number, seed: number) {
  const random = seededRandom(seed);
  const entries = Array.from({ length: size }, (_, i) => [[i, 0.1]]);
  for (let edge = 0; edge < size * (seed % 4); edge++) {
    // Every tenth edge meets row 0, which makes it a hub.
    const i = edge % 10 === 0 ? 0 : Math.floor(size * random());
    const j = Math.floor(size * random());
    const weight = random();
    entries[i].push([i, weight], [j, -weight]);
    entries[j].push([j, weight], [i, -weight]);
  }
  const rows = new RowBuilder(size);
  for (const row of entries) {
    for (const [column, value] of row) rows.add(column, value);
    rows.endRow();
  }
  return rows.finish();
}

test.each([1, 2, 3, 4, 5, 6, 7, 11])('solves a random sparse system (seed %i)', (seed) => {
  const engine = createEngine(1);
  const size = seed ** 3;
  const matrix = toEngine(engine, randomMatrix(size, seed));
  const cholesky = new SparseCholesky(engine, matrix);
  expect(cholesky.factor(matrix.values).negativePivots).toBe(0);
  const expected = engine.f64From(randomArray(11 * size, seed));
  const sides = engine.f64(11 * size);
  for (let at = 0; at < sides.length; at += size) {
    sparseMultiply(engine, matrix, expected.subarray(at), sides.subarray(at));
  }
  cholesky.solveMany(sides, sides);
  // The condition number is below 1e4.
  expect(relativeError(sides, expected)).toBeLessThan(1e-11);
});

test('negative pivots count the eigenvalues below a shift', () => {
  const sizes = [9, 7, 5];
  const modes = (n: number) =>
    Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos((Math.PI * (k + 1)) / (n + 1)));
  const eigenvalues = modes(9).flatMap((a) =>
    modes(7).flatMap((b) => modes(5).map((c) => a + b + c)),
  );
  const engine = createEngine(1);
  const matrix = toEngine(engine, laplacian(sizes, 2.1));
  const { negativePivots } = new SparseCholesky(engine, matrix).factor(matrix.values);
  expect(negativePivots).toBe(eigenvalues.filter((value) => value < 2.1).length);
});

test('threads do not change a bit, and the symbolic step serves new values', () => {
  const pattern = laplacian([21, 19, 17]);
  const symbolic = analysePattern(pattern);
  // The band of the natural order holds 19 * 17 entries in each row at best.
  expect(symbolic.entries).toBeLessThan(0.5 * pattern.rowCount * 19 * 17);
  const expected = randomArray(pattern.rowCount, 1);
  const results = [1, 3].map((threads) => {
    const engine = createEngine(threads);
    const matrix = toEngine(engine, pattern);
    const cholesky = new SparseCholesky(engine, matrix, symbolic);
    cholesky.factor(matrix.values);
    matrix.values.set(laplacian([21, 19, 17], -1).values);
    cholesky.factor(matrix.values);
    const x = engine.f64(matrix.rowCount);
    sparseMultiply(engine, matrix, engine.f64From(expected), x);
    cholesky.apply(x, x);
    engine.dispose();
    return x;
  });
  expect(relativeError(results[0], expected)).toBeLessThan(1e-14);
  expect(relativeError(results[1], results[0])).toBe(0);
});

test.each([1, 2, 3, 5, 6, 7])(
  'a shared solve of an irregular tree is exact to the bit (seed %i)',
  (seed) => {
    const pattern = seed % 4 === 1 ? laplacian([70, 40 + 9 * seed, 2]) : randomMatrix(1800, seed);
    const symbolic = analysePattern(pattern);
    const { panels } = layOutPanels(symbolic);
    const waves = sweepWaves(panels, 1 + seed);
    expect(waves.length).toBeGreaterThan(1);
    const places = waves.flatMap((ranges, wave) =>
      panels.flatMap((_, panel) =>
        ranges.flatMap((first, r) =>
          r % 2 === 0 && panel >= first && panel < ranges[r + 1] ? [{ panel, wave, first }] : [],
        ),
      ),
    );
    places.sort((a, b) => a.panel - b.panel);
    expect(places.map(({ panel }) => panel)).toEqual([...panels.keys()]);
    const early = places.filter(({ panel, wave, first }) => {
      const parent = places[panels[panel].parent];
      return parent && parent.wave <= wave && parent.first !== first;
    });
    expect(early).toEqual([]);

    const engine = createEngine(1 + seed);
    const matrix = toEngine(engine, pattern);
    const cholesky = new SparseCholesky(engine, matrix, symbolic);
    cholesky.factor(matrix.values);
    const b = engine.f64From(randomArray(pattern.rowCount, seed));
    const [whole, shared] = [engine.f64(b.length), engine.f64(b.length)];
    cholesky.solveMany(b, whole);
    for (let repeat = 0; repeat < 40; repeat++) {
      cholesky.apply(b, shared);
      expect(relativeError(shared, whole)).toBe(0);
    }
    engine.dispose();
  },
);
