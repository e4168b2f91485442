import { between, near, type ValidationCase } from '../case';
import { checkerboards, evolve, halfMbb } from '../evolution-problems';

const SOURCE = 'Browne 2013';
const METHOD = { name: 'simp', filter: 'cessant', filterRadius: 7.5, voidStiffness: 1e-9 };

export default {
  title: 'The cessant filter',
  description:
    'SIMP at 30% of the volume with a filter radius of 7.5 cells. Under a point load the compliance ' +
    'depends on the mesh, so the beam has the published size, 1200 x 400 cells. The ' +
    'thesis steps by moving asymptotes, and we by optimality criteria. Once the filter has ceased, we keep each density between its neighbours, ' +
    'since the grey where members meet would otherwise break into single cells. The small beam has 120 x 40 cells, ' +
    'half its volume and a radius of 2.5.',
  run() {
    const [cessant, bare] = ['cessant', 'none'].map((filter) =>
      checkerboards(
        evolve(halfMbb(120, 40), 0.5, { name: 'simp', filter, filterRadius: 2.5 }).density,
        120,
      ),
    );
    return [
      between(
        'Small beam, checkerboard nodes',
        `${SOURCE}; ${bare} with no filter`,
        -Infinity,
        0,
        cessant,
      ),
      near(
        'Half MBB beam, compliance',
        SOURCE,
        290.08,
        evolve(halfMbb(1200, 400), 0.3, METHOD).compliance,
        0.03,
      ),
    ];
  },
} satisfies ValidationCase;
