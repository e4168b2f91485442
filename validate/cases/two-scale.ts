import { between, near, type ValidationCase } from '../case';
import { laminateBound } from '../laminate-bound';
import { runLattice, twoScaleCantilever } from '../lattice-problems';

const SOURCE = 'Han, Feng, Wu, Qi and Zhang 2023';
const SEEDS = [1, 2, 3, 4, 5, 6];

/** The paper prints half of f.u. */
const halfCompliance = async (parameters: Record<string, unknown>): Promise<number> =>
  (await runLattice(twoScaleCantilever(0.4, parameters))).summary.compliance / 2;

export default {
  title: 'Two-scale BESO',
  description:
    'The cantilever has 80 x 40 elements and its cell 50 x 50; each keeps 40%. Compliances are f.u / 2. ' +
    '**The two published compliances are missed, and no design of this set-up can meet them.** ' +
    'Branch and bound over all sequential laminates, than which no cell is stiffer, and over all layouts proves the ' +
    'floor below; `validate/laminate-bound.ts` has the argument. It is for exactly analysed cells, and 50 x 50 ' +
    "elements read a cell a little stiffer. The paper states neither the supports nor the part's mesh, and its one " +
    'printed 2D cell, of another example, is stiffer than its share of solid allows. The seeds end in different ' +
    'local optima, a little further apart than we aim for.',
  async run() {
    const plain = await halfCompliance({});
    const hybrids: number[] = [];
    for (const seed of SEEDS) hybrids.push(await halfCompliance({ search: 'nsga-ii', seed }));
    const mean = hybrids.reduce((sum, each) => sum + each) / SEEDS.length;
    const spread = Math.max(...hybrids.map((each) => Math.abs(each / mean - 1)));
    const floor = (await laminateBound(twoScaleCantilever(0.4), 0.4, 0.4, 0.07)) / 2;
    return [
      near('Plain', SOURCE, 135.7421, plain, 0.1),
      near('With NSGA-II, mean of six seeds', SOURCE, 128.2632, mean, 0.1),
      between(
        'Floor under every design',
        'The higher published figure, plus 10%',
        1.1 * 135.7421,
        Infinity,
        floor,
      ),
      between('Our stiffest design', 'That floor', floor, Infinity, Math.min(plain, ...hybrids)),
      between('Largest deviation of a seed, in %', `${SOURCE} (0.89)`, -Infinity, 3, 100 * spread),
      between(
        'NSGA-II over plain, in %',
        `${SOURCE} (-5.5)`,
        -Infinity,
        2,
        100 * (mean / plain - 1),
      ),
    ];
  },
} satisfies ValidationCase;
