import { expect, test } from 'vitest';
import { dot } from '../../core/kernels/vectors';
import { createEngine } from '../../main/workers/node-context';
import { randomArray, relativeError } from '../support/random';

test('a sum is the same to the last bit on one thread and on three', () => {
  const values = randomArray(300_001, 1);
  const sums = new Set<number>();
  for (const threads of [1, 3]) {
    const engine = createEngine(threads);
    const a = engine.f64From(values);
    for (let repeat = 0; repeat < 500; repeat++) sums.add(dot(engine, a, a));
    engine.dispose();
  }
  expect(sums.size).toBe(1);
  expect([...sums][0] / values.reduce((sum, v) => sum + v * v, 0)).toBeCloseTo(1, 12);
});

test('released memory is reused and comes back zeroed', () => {
  const engine = createEngine(1);
  const address = engine.scoped(() => engine.f64(1000).fill(7).byteOffset);
  const again = engine.f64(1000);
  expect(again.byteOffset).toBe(address);
  expect(again.every((value) => value === 0)).toBe(true);
});

test.each([2, 3, 16])('%i threads copy and clear every number, and no neighbour', (threads) => {
  const engine = createEngine(threads);
  for (const length of [0, 1, 8191, 8193, 20_001, 150_003]) {
    const copy = engine.f64From(engine.f64From(randomArray(length + 2, length, 1, 2)));
    expect(relativeError(copy, randomArray(length + 2, length, 1, 2))).toBe(0);
    engine.clear(copy.subarray(1, -1));
    expect(copy.filter((value) => value === 0)).toHaveLength(length);
    expect(copy[0] * copy[length + 1]).toBeGreaterThanOrEqual(1);
  }
  engine.dispose();
});

test('an array from outside the engine is refused', () => {
  const outside = new Float64Array(4);
  expect(() => dot(createEngine(1), outside, outside)).toThrow(/not in the engine's memory/);
});

test("another engine's array is copied from where it is, and refused by a kernel", () => {
  const [first, second] = [createEngine(1), createEngine(1)];
  const foreign = first.f64(20_000).fill(2);
  const copy = second.f64From(foreign);
  expect(dot(second, copy, copy)).toBe(80_000);
  expect(() => dot(second, foreign, copy)).toThrow(/not in the engine's memory/);
});

test('asking for more than 4 GiB names the remedy', () => {
  expect(() => createEngine(1).f64(2 ** 30)).toThrow(/larger cell size/);
});

test('a large memory is given up once all of it is free, and the threads go on in a new one', async () => {
  const engine = createEngine(2);
  const start = engine.mark();
  const kept = engine.f64(3).fill(2);
  engine.scoped(() => engine.u8(2 ** 28));
  await engine.shrink();
  expect(dot(engine, kept, kept)).toBe(12);
  expect(engine.peakBytes).toBeGreaterThan(2 ** 28);
  engine.release(start);
  await engine.shrink();
  expect(engine.peakBytes).toBe(start);
  const ones = engine.f64(100_000).fill(1);
  expect(dot(engine, ones, ones)).toBe(100_000);
  engine.dispose();
});
