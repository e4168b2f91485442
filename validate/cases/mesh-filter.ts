import { createMeshModel } from '../../core/fem/mesh/model';
import { distance, pointAt } from '../../core/geometry/vec3';
import { distortedBox, MATERIAL } from '../../test/mesh/support';
import { randomArray, relativeError } from '../../test/support/random';
import { between, near, type Row, type ValidationCase } from '../case';
import { cantilever, engine, evolve, halfMbb, modelOf } from '../evolution-problems';

function weights(): Row[] {
  const model = modelOf(cantilever(7, 7));
  const spike = engine.f64(model.elementCount);
  const middle = 3 + 7 * 3;
  spike[middle] = 1;
  model.createFilter(1.5, 'elements').apply(spike, spike);
  const corner = 1.5 - Math.SQRT2;
  const total = 1.5 + 4 * 0.5 + 4 * corner;
  return [
    near(
      'Weight of a cell itself, at a radius of 1.5',
      'Closed form',
      1.5 / total,
      spike[middle],
      1e-9,
    ),
    near('Of a diagonal neighbour', 'Closed form', corner / total, spike[middle + 8], 1e-9),
  ];
}

function allPairs(): Row {
  const radius = 1.3;
  const model = createMeshModel(distortedBox('tet4', 7), engine, { material: MATERIAL });
  const { centroids, volumes } = model.structure.measures;
  const values = engine.f64From(randomArray(volumes.length, 1, 0, 1));
  const expected = volumes.map((_, i) => {
    const cone = volumes.map(
      (v, j) => v * Math.max(0, radius - distance(pointAt(centroids, i), pointAt(centroids, j))),
    );
    return cone.reduce((sum, w, j) => sum + w * values[j], 0) / cone.reduce((sum, w) => sum + w);
  });
  model.createFilter(radius, 'elements').apply(values, values);
  return between(
    'Distorted tetrahedra: relative error',
    'A sum over all pairs',
    -Infinity,
    1e-14,
    relativeError(values, expected),
  );
}

function twoMeshes(): Row {
  const [coarse, fine] = [1, 2].map(
    (n) =>
      evolve(halfMbb(150 * n, 50 * n), 0.3, { name: 'simp', update: 'mma', filterRadius: 6 * n })
        .density,
  );
  const differs = fine.reduce((sum, value, e) => {
    const parent = ((e % 300) >> 1) + 150 * (Math.floor(e / 300) >> 1);
    return sum + Number(value > 0.5 !== coarse[parent] > 0.5);
  }, 0);
  const label = 'Half MBB beam, share that differs on a mesh twice as fine';
  return between(label, 'Coniglio 2019: one layout', -Infinity, 0.05, differs / fine.length);
}

export default {
  title: 'The density filter on meshes',
  description:
    'The filter weighs elements by their volume and their distance. The thesis finds neighbours from ' +
    'coarse to fine; we sort them into boxes, which gives the same weights on any mesh. The beam keeps ' +
    '30% of its volume, on 150 x 50 cells with a radius of 6 and on 300 x 100 with one of 12.',
  run: () => [...weights(), allPairs(), twoMeshes()],
} satisfies ValidationCase;
