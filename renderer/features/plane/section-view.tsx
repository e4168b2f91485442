/** Stress and displacement across the section of a 2D run. */
import { useCallback, useState, type ReactNode } from 'react';
import type { FieldsOnMesh } from '../../../core/pipeline/types';
import type { RunInfo } from '../../../main/service/api';
import { Segmented, useAsync } from '../../kit';
import { runKey } from '../../state/runs';
import { remembered, service } from '../../state/service';
import { BottomBar, displayMesh } from '../../viewport';
import { FieldView } from '../results/map-views';

const fetchSection = remembered(4, async (key: ReturnType<typeof runKey>) => {
  const section = (await service.call('results.extra', {
    ...key,
    name: 'section',
  })) as FieldsOnMesh;
  return { ...section, display: await displayMesh(section.mesh) };
});

const FIELDS = [
  { value: 'stress', label: 'Stress' },
  { value: 'displacement', label: 'Displacement' },
] as const;

export function SectionView({ run }: { run: RunInfo }): ReactNode {
  const [field, setField] = useState<(typeof FIELDS)[number]['value']>('stress');
  const surface = useAsync(useCallback(() => fetchSection(runKey(run)), [run]));
  return (
    <>
      <FieldView run={run} field={field} surface={surface} />
      <BottomBar narrow>
        <Segmented label="Field" value={field} options={FIELDS} onChange={setField} />
      </BottomBar>
    </>
  );
}
