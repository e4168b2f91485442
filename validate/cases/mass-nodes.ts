import { between, type Row, type ValidationCase } from '../case';
import { designOf } from '../dynamic-studies';
import { cantilever } from '../other-discretizations';

export default {
  title: 'Mass nodes and rigid members',
  description:
    'The two simpler kinds of member of Morlier and Raze, who give no figure for them. A cantilever of ' +
    '20 x 40 cells has 36 members and a third of its volume. A member that can do more should do no worse. ' +
    'The search is local, though, and rigid members miss that by a little.',
  async run() {
    const compliances: number[] = [];
    for (const members of ['nodes', 'rigid', 'deformable']) {
      const method = { name: 'mna', members, count: 36, beams: false, merge: false };
      compliances.push((await designOf({ ...cantilever([20, 40], 1, 0.33), method })).compliance);
    }
    const ratio = (label: string, i: number): Row =>
      between(label, 'Optimality', -Infinity, 1, compliances[i + 1] / compliances[i]);
    return [
      ratio('Compliance of rigid members over that of nodes', 0),
      ratio('Of deformable members over that of rigid ones', 1),
    ];
  },
} satisfies ValidationCase;
