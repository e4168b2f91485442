import { createMeshModel, type MeshModelOptions } from '../../core/fem/mesh/model';
import { latticeMesh } from '../../core/fem/mesh/lattice';
import type { ElementShape, FeMesh } from '../../core/fem/mesh/types';
import { createEngine } from '../../main/workers/node-context';
import { StaticAnalysis } from '../../core/optimize/analyses/static';
import { seededRandom } from '../support/random';

export const MATERIAL = { name: 'test', youngsModulus: 1000, poissonsRatio: 0.3, massDensity: 2 };
export const BOX = [4.5, 3, 2.1];

/** A box of 3 x 3 x 3 cells with flat faces, its inner corners moved at random. */
export function distortedBox(shape: ElementShape, seed: number) {
  const random = seededRandom(seed);
  const plane = /tri|quad/.test(shape);
  const along = (index: number, axis: number) =>
    ((index + (index % 3 === 0 ? 0 : 0.4 * (random() - 0.5))) * BOX[axis]) / 3;
  return latticeMesh({
    shape,
    cells: [3, 3, 3],
    place: (i, j, k) => [along(i, 0), along(j, 1), plane ? 0 : along(k, 2)],
  });
}

export function solveMesh(mesh: FeMesh, options: MeshModelOptions = {}) {
  const engine = createEngine(1);
  const model = createMeshModel(mesh, engine, { material: MATERIAL, ...options });
  const analysis = new StaticAnalysis(model);
  const ones = engine.f64(model.elementCount).fill(1);
  const report = analysis.run({ density: ones, stiffness: ones });
  const [u] = analysis.displacements;
  const stresses = engine.f64(6 * model.elementCount);
  model.stresses(u, stresses);
  return { ...report, model, analysis, u, stresses };
}
