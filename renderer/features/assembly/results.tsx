/** How well a run's ties passed on their loads, and how far its probes moved. */
import type { ReactNode } from 'react';
import type { RunInfo } from '../../../main/service/api';
import { Table, useUnits } from '../../kit';
import { METHOD_NAMES } from './tie';

export function AssemblyTab({ run }: { run: RunInfo }): ReactNode {
  const units = useUnits();
  const { ties, probes } = run.summary!.verification?.assembly ?? run.summary!.assembly!;
  const share = (error: number): string => units.format(error < 1e-9 ? 0 : error, 'percent');
  return (
    <>
      <Table
        columns={[
          'Tie',
          'Method',
          'Tied nodes',
          'Beyond the gap',
          'Force error',
          'Moment error',
          'Energy error',
        ]}
        rows={ties.map((tie) => [
          tie.name,
          METHOD_NAMES[tie.method],
          tie.tiedNodes,
          tie.untiedNodes,
          ...[tie.forceError, tie.momentError, tie.energyError].map(share),
        ])}
      />
      {probes.length > 0 && (
        <Table
          columns={['Probe', 'Load case', 'Root mean square', 'Largest']}
          rows={probes.flatMap(({ name, loadCases }) =>
            loadCases.map((each) => [
              name,
              each.name,
              units.format(each.rms, 'length'),
              units.format(each.largest, 'length'),
            ]),
          )}
        />
      )}
    </>
  );
}
