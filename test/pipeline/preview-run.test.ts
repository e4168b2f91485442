/** A study with `"preview": true`. */
import { readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { readPart } from '../../core/formats/part';
import { isClosed } from '../../core/geometry/edges';
import { areaVector, volumeOf } from '../../core/geometry/measure';
import { runStudy } from '../../core/pipeline/run';
import { asPreview } from '../../core/study/preview';
import { createContext } from '../../main/workers/node-context';
import { beamStudy, setUpBeam } from '../support/studies';

const context = createContext({ threads: 1 });
afterAll(() => context.engine.dispose());

test('coarsens fine cells to about 30,000, and leaves coarse ones', async () => {
  const cellSize = async (given: number) =>
    (await setUpBeam({ preview: true, mesh: { cellSize: given } })).problem.grid.cellSizeMm;
  const cells = (12 * 7 * 5) / (await cellSize(0.05)) ** 3;
  expect(cells).toBeGreaterThan(24_000);
  expect(cells).toBeLessThanOrEqual(30_000);
  expect(await cellSize(1)).toBe(1);
});

test('is shorter, nearly as stiff, closed, and says that it is not verified', async () => {
  const study = beamStudy({ mesh: { cellSize: 0.5 }, goal: { volumeFraction: 0.5 } });
  const full = await runStudy(study, context, { surface: false });
  const { summary, solid } = await runStudy({ ...study, preview: true }, context);
  expect(summary.history!.length).toBeLessThan(0.75 * full.summary.history!.length);
  expect(summary.compliance / full.summary.compliance).toBeLessThan(1.05);
  expect(isClosed(solid!.mesh)).toBe(true);
  expect(summary.verification).toBeUndefined();
  expect(summary.warnings.join()).toMatch(/preview.*not been verified/);
});

test('coarse facets are fewer, and each face keeps its number and its area', async () => {
  const bytes = readFileSync('resources/examples/pivot-bracket.step');
  const meshes = [];
  for (const facets of ['coarse', 'fine', 'coarse'] as const)
    meshes.push((await readPart('part.step', bytes, undefined, facets)).mesh);
  const [coarse, fine, again] = meshes;
  expect(again).toBe(coarse);
  expect(coarse.triangles.length).toBeLessThan(fine.triangles.length / 2);
  expect(volumeOf(coarse) / volumeOf(fine)).toBeCloseTo(1, 2);
  const [rough, exact] = [coarse, fine].map((mesh) => {
    const areas = new Float64Array(mesh.faces.length);
    mesh.faceIds.forEach((face, t) => (areas[face] += Math.hypot(...areaVector(mesh, t))));
    return areas;
  });
  expect(rough).toHaveLength(exact.length);
  // A chord of 0.3 radians cuts 1.5% from a disc.
  exact.forEach((area, face) =>
    expect(Math.abs(rough[face] - area)).toBeLessThanOrEqual(0.02 * area),
  );
});

test('the flag asks for coarse facets, unless triangles are picked or the facets are stated', () => {
  const file = { type: 'file', path: 'part.step' } as const;
  const shapeOf = (shape, on = { type: 'faces', body: 'part', faces: [1] }) =>
    asPreview(beamStudy({ bodies: [{ name: 'part', shape }], supports: [{ on }] })).bodies[0].shape;
  expect(shapeOf({ type: 'union', shapes: [file] }).shapes).toEqual([
    { ...file, facets: 'coarse' },
  ]);
  expect(shapeOf({ ...file, facets: 'fine' }).facets).toBe('fine');
  expect(shapeOf(file, { type: 'triangles', body: 'part', triangles: [1] })).toEqual(file);
});
