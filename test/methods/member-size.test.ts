/** The skeleton, and SEMDOT's least member size. */
import { expect, test } from 'vitest';
import { Adjacency } from '../../core/fem/adjacency';
import { thinToSkeleton } from '../../core/optimize/solid/skeleton';
import { runLattice } from '../../validate/lattice-problems';
import { sheet } from '../../validate/dynamic-studies';
import { cantilever, modelOf } from '../../validate/evolution-problems';
import { flat } from '../../validate/plane-studies';
import { randomArray } from '../support/random';

/** Pieces less holes, of squares that are joined through their sides. */
function eulerNumber(solid: Uint8Array, nx: number): number {
  return solid.reduce((sum, a, e) => {
    const [b, c, d] = [e % nx < nx - 1 && solid[e + 1], solid[e + nx], solid[e + nx + 1]];
    return a ? sum + 1 - +!!b - +!!c + +!!(b && c && d) : sum;
  }, 0);
}

test.each([1, 2, 3])('thinning keeps every piece and every hole (seed %i)', (seed) => {
  const adjacency = new Adjacency(modelOf(cantilever(17, 12)));
  const solid = Uint8Array.from(randomArray(204, seed, 0, 1), (x) => +(x < 0.8));
  const topology = () => [new Set(adjacency.pieces(solid)).size, eulerNumber(solid, 17)];
  const [before, count] = [topology(), solid.filter(Boolean).length];
  thinToSkeleton(adjacency, solid, randomArray(204, seed + 9), 0);
  expect(topology()).toEqual(before);
  expect(solid.filter(Boolean).length).toBeLessThan(0.85 * count);
});

test('the skeleton of a bar is its middle line', () => {
  const solid = new Uint8Array(30 * 9).fill(1, 2 * 30, 7 * 30);
  const depth = Float64Array.from(solid, (_, e) => -Math.abs(Math.floor(e / 30) - 4));
  thinToSkeleton(new Adjacency(modelOf(cantilever(30, 9))), solid, depth, 3);
  const rows = [...solid.keys()].filter((e) => solid[e]).map((e) => Math.floor(e / 30));
  expect(new Set(rows)).toEqual(new Set([4]));
  expect(rows.length).toBeGreaterThan(15);
});

test('a heat spreader loses its thin branches', async () => {
  const n = 40;
  const thinShare = async (memberSize?: number) => {
    const sinks = [{ on: flat([0, n / 2 - 1], [0, n / 2 + 1]), keep: 0 }];
    const { summary, design } = await runLattice({
      ...sheet(n, n),
      heat: { conductivity: 1000, fillerConductivity: 1, sinks, sources: [{ power: 1 }] },
      goal: { volumeFraction: 0.3 },
      method: {
        name: 'semdot',
        filterRadius: 2,
        memberSize,
        maxIterations: memberSize ? 600 : 150,
      },
    });
    if (memberSize) expect([summary.status, summary.limits[0].met]).toEqual(['converged', true]);
    const covered = new Set();
    design.density.forEach((_, e) => {
      const block = [0, 1, n, n + 1].map((step) => e + step);
      if (e % n < n - 1 && block.every((at) => design.density[at] > 0.5))
        block.forEach((at) => covered.add(at));
    });
    return 1 - covered.size / design.density.filter((x) => x > 0.5).length;
  };
  expect(await thinShare(4)).toBeLessThan((await thinShare()) / 3);
});
