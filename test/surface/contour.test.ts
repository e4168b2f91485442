import { expect, test } from 'vitest';
import { isClosed, shellsOf } from '../../core/geometry/edges';
import { volumeOf } from '../../core/geometry/measure';
import { nodeCount, type Grid } from '../../core/geometry/types';
import { distance } from '../../core/geometry/vec3';
import { contourGrid } from '../../core/surface/contour';
import { selfIntersections } from '../../core/surface/self-intersections';
import { hexEntry } from '../../core/surface/tables/hexahedron';
import { eulerCharacteristic } from '../../validate/surface-quality';
import { sampled } from '../support/fields';
import { randomArray } from '../support/random';

const gridOf = (nx: number, ny: number, nz: number, cellSizeMm: number = 1): Grid => ({
  nx,
  ny,
  nz,
  cellSizeMm,
  originMm: [0, 0, 0],
});
const CUBE = gridOf(1, 1, 1);
const corners = (state: number, inside: number = 1): Float64Array =>
  new Float64Array(8).map((_, j) => ((state >> j) & 1 ? inside : -1));

test('the table has 260 entries', () => {
  const table = Array.from({ length: 256 }, (_, state) => hexEntry(state));
  expect(table.length + table.filter(({ joined }) => joined).length).toBe(260);
});

test.each([0, 1, 2, 3, 4, 5, 6, 7])('corner %i alone is 1/48 of the cube', (corner) => {
  expect(volumeOf(contourGrid(CUBE, corners(1 << corner), 0))).toBeCloseTo(1 / 48, 14);
});

test.each([0.2, 1, 9])('every case is closed and outward, with inside values of %f', (inside) => {
  for (let state = 1; state < 256; state++) {
    const mesh = contourGrid(CUBE, corners(state, inside), 0);
    expect(isClosed(mesh), `case ${state}`).toBe(true);
    expect(volumeOf(mesh), `case ${state}`).toBeGreaterThan(0);
    expect(selfIntersections(mesh), `case ${state}`).toEqual([]);
  }
});

test("corners on a body diagonal join when the cell's mean is solid", () => {
  const pieces = (inside: number): number =>
    shellsOf(contourGrid(CUBE, corners(0b10000001, inside), 0)).count;
  expect([pieces(1), pieces(9)]).toEqual([2, 1]);
});

test('all nodes inside give the domain', () => {
  const grid = gridOf(5, 3, 2, 0.7);
  const mesh = contourGrid(grid, new Float64Array(nodeCount(grid)).fill(1), 0);
  expect(volumeOf(mesh)).toBeCloseTo(30 * 0.7 ** 3, 12);
});

test.each([1, 2, 3, 4, 5])('a linear field gives the exact plane cut (seed %i)', (seed) => {
  const [a, b, c, share] = randomArray(4, seed, 0.2, 0.9);
  const level = share * (5 * a + 3 * b + 4 * c);
  const grid = gridOf(5, 3, 4);
  // The corner under a plane, with the corners beyond the box's faces taken away in turn.
  let expected = 0;
  for (let j = 0; j < 8; j++) {
    const [x, y, z] = [j & 1, (j >> 1) & 1, j >> 2];
    const height = Math.max(0, level - 5 * a * x - 3 * b * y - 4 * c * z);
    expected += ((-1) ** (x + y + z) * height ** 3) / (6 * a * b * c);
  }
  const values = sampled(grid, ([x, y, z]) => -(a * x + b * y + c * z));
  expect(volumeOf(contourGrid(grid, values, -level, 0))).toBeCloseTo(expected, 10);
});

test('random fields on 4 x 4 x 4 cells are closed and outward', () => {
  const grid = gridOf(4, 4, 4);
  for (let seed = 0; seed < 200; seed++) {
    const noise = randomArray(nodeCount(grid), seed);
    // Rounded values put many nodes exactly on the level.
    const mesh = contourGrid(grid, seed % 2 ? noise : noise.map(Math.round), 0);
    expect(isClosed(mesh), `seed ${seed}`).toBe(true);
    expect(volumeOf(mesh), `seed ${seed}`).toBeGreaterThan(0);
  }
});

test('a ball of 10 cells has its volume within 1%, and no handle', () => {
  const grid = gridOf(23, 24, 25);
  const values = sampled(grid, (point) => 10 - distance(point, [11.3, 12, 12.6]));
  const mesh = contourGrid(grid, values, 0);
  expect(Math.abs(volumeOf(mesh) / ((4000 * Math.PI) / 3) - 1)).toBeLessThan(0.01);
  expect(eulerCharacteristic(mesh)).toBe(2);
});
