import type { StudyInput } from '../../core/study/schema';
import { near, type ValidationCase } from '../case';
import { cantilever, designOf, held, pushed } from '../dynamic-studies';
import { flat } from '../plane-studies';

const SOURCE = 'Han, Xu and Liu 2021';

const CANTILEVER: StudyInput = {
  ...cantilever(200, 50, 1e5),
  material: { youngsModulus: 3e9, poissonsRatio: 0.4 },
  goal: { volumeFraction: 0.5, largeDeflection: true },
  method: { name: 'beso', filter: 'elements', filterRadius: 3 },
};

const BEAM: StudyInput = {
  ...CANTILEVER,
  supports: [0, 200].map((x) => held(flat([x, 0], [x, 50]))),
  loadCases: [pushed(flat([100, 50]), 0, -1e5)],
  goal: { volumeFraction: 0.3, largeDeflection: true },
};

export default {
  title: 'Nonlinear BESO under a small load',
  description:
    'The two problems of Han, Xu and Liu (2021), on 200 x 50 cells: a cantilever at half its volume, and a ' +
    'beam clamped at both ends at 30%. The paper prints only iteration counts. Its load hardly bends ' +
    'the parts, so the result must be that of linear BESO. [Large deflection](#optimizing-at-large-deflection) ' +
    'has the same method under loads that matter. Our clamped beam takes longer to settle.',
  async run() {
    const [bent, clamped] = [await designOf(CANTILEVER), await designOf(BEAM)];
    const linear = await designOf({ ...CANTILEVER, goal: { volumeFraction: 0.5 } });
    return [
      near('Cantilever: iterations', SOURCE, 56, bent.history!.length, 0.15),
      near('Cantilever: f.u', 'Our linear BESO', linear.compliance, bent.compliance, 0.02),
      near('Clamped beam: iterations', SOURCE, 70, clamped.history!.length, 0.15),
    ];
  },
} satisfies ValidationCase;
