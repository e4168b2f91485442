import fc from 'fast-check';
import { Matrix4, Ray, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { boundsOf } from '../../core/geometry/measure';
import { shapeMesh } from '../../core/geometry/shapes';
import { studySchema } from '../../core/study/schema';
import type { Shape } from '../../core/study/shapes';
import { removeBodies, renameBody } from '../../renderer/editing/bodies';
import { applyEdit, redone, startHistory, undone } from '../../renderer/editing/history';
import { presetOf, unsetLabel } from '../../renderer/editing/json-schema';
import { outlineFault } from '../../renderer/editing/outline';
import { cornersOf, measurePatch, patchOf } from '../../renderer/editing/patch';
import {
  facesAt,
  similarBores,
  trianglesByAngle,
  trianglesOfFaces,
} from '../../renderer/editing/picking';
import { matrixOf, turned } from '../../renderer/editing/placement';
import { placeOn } from '../../renderer/editing/placing';
import { spotShape } from '../../renderer/editing/spots';
import { tracesOf } from '../../renderer/editing/traces';
import { innerTicks, parseNumber, parseQuantity, unitsOf } from '../../renderer/editing/units';
import { prepareArrays } from '../../renderer/viewport/display-mesh';
import { buildBvh, pickAlong } from '../../renderer/viewport/pickable';

const noFiles = () => Promise.reject(new Error('No file is expected.'));
const box: Shape = { type: 'box', min: [0, 0, 0], max: [60, 40, 10] };
const pin = (x: number, diameter: number, from = -1, to = 11): Shape => ({
  type: 'cylinder',
  from: [x, 20, from],
  to: [x, 20, to],
  diameter,
});

async function pickable(shape: Shape) {
  const source = await shapeMesh(shape, noFiles);
  const arrays = prepareArrays(source);
  return { mesh: { ...arrays, source, bvh: buildBvh(arrays) }, matrix: new Matrix4(), id: '' };
}

test('the viewport places a shape where the solver does', async () => {
  const triple = (most: number) =>
    fc.tuple(...[0, 1, 2].map(() => fc.integer({ min: -most, max: most })));
  const plain = await shapeMesh(box, noFiles);
  const property = fc.asyncProperty(triple(180), triple(50), async (rotate, translate) => {
    const transform = { scale: 1.5, rotate, translate } as Shape['transform'];
    const solved = boundsOf((await shapeMesh({ ...box, transform }, noFiles)).positions);
    const drawn = new Float64Array(plain.positions.length);
    for (let at = 0; at < drawn.length; at += 3) {
      new Vector3()
        .fromArray(plain.positions, at)
        .applyMatrix4(matrixOf(transform))
        .toArray(drawn, at);
    }
    const { min, max } = boundsOf(drawn);
    [...min, ...max].forEach((x, n) => expect(x).toBeCloseTo([...solved.min, ...solved.max][n], 8));
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test('turning keeps the pivot where it is', () => {
  const pivot = new Vector3(30, 20, 5);
  const shape = turned(
    turned(box, new Vector3(0, 0, 1), 90, pivot),
    new Vector3(1, 0, 0),
    90,
    pivot,
  );
  const placed = (point: Vector3) => point.clone().applyMatrix4(matrixOf(shape.transform));
  expect(placed(pivot).distanceTo(pivot)).toBeLessThan(1e-8);
  expect(placed(new Vector3(60, 20, 5)).distanceTo(new Vector3(30, 20, 35))).toBeLessThan(1e-8);
});

test('a click in a bore picks all of it, and finds its like but no boss and no larger bore', async () => {
  const drilled: Shape = { type: 'subtract', shapes: [box, pin(8, 6), pin(22, 6), pin(38, 10)] };
  const target = await pickable({ type: 'union', shapes: [drilled, pin(52, 6, 5, 20)] });
  const { mesh, matrix } = target;
  const hit = pickAlong(new Ray(new Vector3(8, 20, 5), new Vector3(0.6, 0.8, 0)), [target])!;
  const faces = facesAt(mesh, hit.triangle);
  const measured = (triangles: number[]) =>
    measurePatch(patchOf(cornersOf(mesh, triangles, matrix)));
  for (const triangles of [
    trianglesOfFaces(mesh, faces),
    trianglesByAngle(mesh, hit.triangle, 20),
  ]) {
    // The bore is a polygon of many sides.
    expect(measured(triangles).area / (Math.PI * 6 * 10)).toBeCloseTo(1, 2);
  }
  const centres = similarBores(mesh, faces[0]).map(
    (bore) => measured(trianglesOfFaces(mesh, bore)).point.x,
  );
  expect(centres.map(Math.round).sort((a, b) => a - b)).toEqual([8, 22]);
});

test('a rectangle drawn on a tilted face lies in that face', async () => {
  const normal = new Vector3(1, 2, 2).normalize();
  const from = new Vector3(10, 5, 20);
  const to = from.clone().add(new Vector3(8, 6, -10));
  const shape = spotShape('rectangle', { from, to, normal, flat: true, step: 0.01 });
  const { positions } = await shapeMesh(shape, noFiles);
  const corners = Array.from({ length: 8 }, (_, n) => new Vector3().fromArray(positions, 3 * n));
  for (const corner of corners)
    expect(Math.abs(corner.clone().sub(from).dot(normal))).toBeLessThan(0.002);
  for (const end of [from, to])
    expect(Math.min(...corners.map((c) => c.distanceTo(end)))).toBeLessThan(0.01);
});

test('an attachment takes the spot that was drawn, and stays in the plane of a 2D study', async () => {
  const hit = pickAlong(new Ray(new Vector3(30, 15, 50), new Vector3(0, 0, -1)), [
    await pickable(box),
  ])!;
  const drawn = { hit, triangles: [hit.triangle], shape: pin(30, 6, 9, 11) };
  const study = studySchema.parse({
    version: 1,
    bodies: [{ shape: box }],
    mesh: { formulation: 'plane-stress' },
  });
  placeOn(study, 'output-port', 0, drawn, 0);
  expect(study.outputPort).toEqual({ on: drawn.shape, direction: [0, -1, 0] });
});

test('picks follow a renamed body, go with a deleted one, and come back on undo', () => {
  const on = { type: 'faces', body: 'A', faces: [1] };
  const study = studySchema.parse({
    version: 1,
    bodies: [{ name: 'A', shape: box }],
    supports: [{ on }],
  });
  const renamed = applyEdit(startHistory(study), 'Rename', (draft) => renameBody(draft, 0, 'B'));
  expect(renamed.study.supports[0].on).toEqual({ ...on, body: 'B' });
  const deleted = applyEdit(renamed, 'Delete', (draft) => void removeBodies(draft, [0]));
  expect(deleted.study.supports).toEqual([]);
  expect(undone(undone(deleted)).study).toEqual(study);
  expect(redone(undone(deleted)).study).toEqual(deleted.study);
  expect(() => applyEdit(renamed, 'Spoil', (draft) => void (draft.supports[0].fix = 'w'))).toThrow(
    /fix/,
  );
});

test('typed numbers and inch units mean what an engineer means', () => {
  expect(['12,5', '1,200', '3/8', '2e3', '−4'].map(parseNumber)).toEqual([
    12.5, 1200, 0.375, 2000, -4,
  ]);
  expect(['1 1/2', '', '1/0', '3 mm'].map(parseNumber)).toEqual(Array(4).fill(undefined));
  const inch = unitsOf('inch');
  expect(inch.store(8000, 'force')).toBeCloseTo(35586, 0);
  expect(inch.store(5000, 'moment')).toBeCloseTo(564924, 0);
  expect(inch.store(131_000, 'stress')).toBeCloseTo(903.2, 1);
  expect(inch.store(0.16, 'density')).toBeCloseTo(4429, 0);
});

test('a field takes a product, and any unit of its own quantity', () => {
  const [mm, inch] = [unitsOf('mm'), unitsOf('inch')];
  const lengths = ['3/8 in', '2"', '1,5cm', '2e1', '2*3', '5 N', 'mm', '2*', '1 1/2 in'];
  expect(lengths.map((text) => parseQuantity(text, 'length', mm))).toEqual([
    9.525,
    50.8,
    15,
    20,
    6,
    ...Array(4).fill(undefined),
  ]);
  expect(['2', '2 mm'].map((text) => parseQuantity(text, 'length', inch))).toEqual([50.8, 2]);
  expect(parseQuantity('3 kN', 'force', inch)).toBe(3000);
  expect(parseQuantity('2 Nm', 'moment', mm)).toBe(2000);
  expect(parseQuantity('25%', 'percent', mm)).toBe(0.25);
});

test('the plot of a run leads with what the goal is about', () => {
  const record = { compliance: 5, volumeFraction: 0.3, solverIterations: 1, seconds: 1 };
  const plotted = (goal: object, more: object) =>
    tracesOf({ goal }, [{ ...record, ...more }]).map(({ label, quantity, values }) => [
      label,
      quantity,
      ...values,
    ]);
  const compliance = ['Compliance', 'compliance', 5];
  expect(plotted({ volumeFraction: 0.3 }, {})).toEqual([compliance]);
  expect(plotted({ maximize: 'motion' }, { objective: -2 })).toEqual([
    ['Motion', 'length', -2],
    compliance,
  ]);
  expect(plotted({ minimize: 'volume' }, { objective: 0.3, responses: { stress: 80 } })).toEqual([
    ['Stress', 'stress', 80],
    compliance,
  ]);
});

test('a switch that was never set shows what the run will do', () => {
  const described = ['Evens it; true by default.', 'Finds modes.', 'On by default with a filter.'];
  expect(described.map((description) => presetOf({ description }))).toEqual([
    true,
    false,
    undefined,
  ]);
  expect(presetOf({ default: true })).toBe(true);
});

test('an empty field promises a default only where there is one', () => {
  const described = [
    'In mm; by default it follows the cells.',
    'Samples: 2 in 2D.',
    'Of walls, in mm.',
  ];
  const labels = described.map((description) => unsetLabel({ description }));
  expect(labels).toEqual(['Default', 'Default', 'Not set']);
  expect([unsetLabel({ default: 'fine' }), unsetLabel({})]).toEqual(['Default', 'Not set']);
});

test('the ticks of a legend are round, and clear of its ends', () => {
  expect(innerTicks(0, 42)).toEqual([10, 20, 30]);
  expect(innerTicks(0.0657, 0)).toEqual([0.02, 0.04]);
  expect(innerTicks(1, 1)).toEqual([]);
});

test('an outline that crosses itself is refused', () => {
  expect(
    outlineFault([
      [0, 0],
      [4, 3],
      [4, 0],
      [0, 3],
    ]),
  ).toMatch(/crosses/);
  expect(
    outlineFault([
      [0, 0],
      [4, 0],
      [4, 3],
    ]),
  ).toBeUndefined();
});
