import { Adjacency } from '../../core/fem/adjacency';
import { findHinges, hingeFillers } from '../../core/optimize/solid/hinges';
import { randomArray } from '../../test/support/random';
import { between, same, type Row, type ValidationCase } from '../case';
import { cantilever, checkerboards, evolve, modelOf } from '../evolution-problems';

const SIDE = 5;
const PATTERNS = 200;

/** The least cost of filling one of the two empty cells at every hinge, by trying each choice. */
function cheapest(solid: Uint8Array, costs: Float64Array): number {
  const pairs = [...solid.keys()]
    .filter((e) => e % SIDE < SIDE - 1 && e < SIDE * (SIDE - 1))
    .filter(
      (e) =>
        solid[e] === solid[e + SIDE + 1] &&
        solid[e + 1] === solid[e + SIDE] &&
        solid[e] !== solid[e + 1],
    )
    .map((e) => (solid[e] ? [e + 1, e + SIDE] : [e, e + SIDE + 1]));
  const totals = Array.from({ length: 2 ** pairs.length }, (_, choice) =>
    [...new Set(pairs.map((pair, i) => pair[(choice >> i) & 1]))].reduce(
      (sum, e) => sum + costs[e],
      0,
    ),
  );
  return Math.min(...totals);
}

function covers(name: string, costsOf: (seed: number) => Float64Array): Row {
  const adjacency = new Adjacency(modelOf(cantilever(SIDE, SIDE)));
  let least = 0;
  for (let seed = 1; seed <= PATTERNS; seed++) {
    const solid = Uint8Array.from(randomArray(SIDE ** 2, seed), (x) => Number(x > 0));
    const costs = costsOf(seed);
    const fillers = hingeFillers(adjacency, solid, findHinges(adjacency, solid), (e) => costs[e]);
    const total = fillers.reduce((sum, e) => sum + costs[e], 0);
    if (Math.abs(total - cheapest(solid, costs)) < 1e-9) least++;
  }
  return same(`Patterns filled with the least ${name}`, 'Trying every choice', PATTERNS, least);
}

function hingesLeft(hinges: string): number {
  const method = { name: 'sera', partition: true, filterRadius: 1.01, hinges };
  return checkerboards(evolve(cantilever(60, 30), 0.4, method).density, 60);
}

export default {
  title: 'Closing hinges',
  description:
    'The two fillings of Wang et al. (2023), on 200 random patterns of 5 x 5 cells. Then SERA makes a ' +
    'cantilever of 60 x 30 cells with next to no filter, which invites hinges.',
  run: () => [
    covers('volume', () => new Float64Array(SIDE ** 2).fill(1)),
    covers('sensitivity', (seed) => randomArray(SIDE ** 2, -seed, 0.1, 1)),
    between(
      'Cantilever, hinges with `keep`',
      'The problem has some',
      1,
      Infinity,
      hingesLeft('keep'),
    ),
    ...['least-volume', 'least-sensitivity'].map((rule) =>
      same(`With \`${rule}\``, 'Wang et al. 2023', 0, hingesLeft(rule)),
    ),
  ],
} satisfies ValidationCase;
