/** One probe, and the limit on it. */
import type { ReactNode } from 'react';
import { probesOf } from '../../../core/study/assembly';
import { probeWeights } from '../../../core/study/assembly-checks';
import { limitProbe, renameProbe } from '../../editing/components';
import type { Selection } from '../../editing/history';
import { Help, NumberField, Section, StudyForm, TextField, useUnits } from '../../kit';
import { transact, useStudy } from '../../state/document';

export function ProbePanel({ selection: { index = 0 } }: { selection: Selection }): ReactNode {
  const study = useStudy();
  const units = useUnits();
  const probe = probesOf(study)[index];
  if (!probe) return null;
  const limit = study.goal?.limits?.probes?.find(
    (each) => each.probe === probe.name && !each.loadCase,
  );
  const others = (study.goal?.limits?.probes ?? []).filter(
    (each) => each !== limit && probeWeights(each).some(([name]) => name === probe.name),
  );
  const setLimit = (max?: number): void =>
    void transact('Change limit', (draft) => limitProbe(draft, probe.name, max));
  return (
    <Section>
      <TextField
        label="Name"
        value={probe.name}
        onChange={(name) => transact('Rename probe', (draft) => renameProbe(draft, index, name))}
      />
      <NumberField
        label="Limit"
        help="On the root mean square of the nodes' motion, in every load case."
        quantity="length"
        above={0}
        value={limit?.max}
        placeholder="None"
        onChange={setLimit}
        onClear={() => setLimit()}
      />
      {others.map((each, l) => (
        <Help key={l}>
          The goal limits{' '}
          {probeWeights(each)
            .map(([name]) => name)
            .join(' + ')}{' '}
          to {units.format(each.max, 'length')}
          {each.loadCase && ` under ${each.loadCase}`}.
        </Help>
      ))}
      <StudyForm path={['assembly', 'probes', index]} omit={['component', 'name']} />
    </Section>
  );
}
