/** The toolbar of the results. */
import { Camera, Columns2, Download, SquareDashed, Waves } from 'lucide-react';
import type { RunInfo } from '../../../main/service/api';
import { activeRun, useRuns } from '../../state/runs';
import { deliver, service } from '../../state/service';
import { takePicture } from '../../viewport/picture';
import type { Command } from '../slots';
import { exportRun } from './export';
import { shownView, useResultView } from './state';

export const hasFields = ({ summary }: RunInfo): boolean =>
  Boolean(summary?.loadCases.length) && (summary?.verification !== undefined || !summary?.history);

const needsRun = (): string | false => !activeRun() && 'Run the study first.';
const showsField = (): boolean =>
  ['stress', 'displacement'].includes((activeRun() && shownView(activeRun()!)?.id) ?? '');

const exporting = {
  icon: Download,
  hint: 'Save the part as STL, 3MF or STEP, or write a report.',
  blocked: () => !activeRun()?.summary && 'There is no finished run to export.',
  run: () => exportRun(activeRun()!),
};

async function savePicture(): Promise<void> {
  const picture = await takePicture();
  if (!picture) return;
  const file = {
    name: `${activeRun()!.name}.png`,
    bytes: new Uint8Array(await picture.arrayBuffer()),
  };
  deliver(await service.call('app.saveFile', file));
}

const tools: Command[] = [
  {
    id: 'deformed',
    label: 'Deformed',
    icon: Waves,
    hint: 'Draw the part as it bends under load, exaggerated.',
    shortcut: 'D',
    group: 'Options',
    blocked: () =>
      needsRun() || (!hasFields(activeRun()!) && 'This run has no displacements to show.'),
    active: () => useResultView.getState().deformed && showsField(),
    run: () =>
      useResultView.setState(({ deformed }) =>
        showsField() ? { deformed: !deformed } : { deformed: true, viewId: 'displacement' },
      ),
  },
  {
    id: 'context',
    label: 'Set-up',
    icon: SquareDashed,
    hint: 'Outline the original part, and draw its supports and loads.',
    group: 'Options',
    blocked: needsRun,
    active: () => useResultView.getState().context,
    run: () => useResultView.setState(({ context }) => ({ context: !context })),
  },
  {
    id: 'side-by-side',
    label: 'Side by side',
    icon: Columns2,
    hint: 'Show two runs next to each other, with one camera and one colour scale.',
    group: 'Options',
    blocked: () => useRuns.getState().runs.length < 2 && 'Comparing needs two runs.',
    active: () => useRuns.getState().comparedId !== undefined,
    run() {
      useRuns.setState(({ runs, activeId, comparedId }) => {
        const others = runs.filter(({ id }) => id !== activeId);
        return {
          comparedId: comparedId
            ? undefined
            : (others.findLast(({ summary }) => summary) ?? others[0]).id,
        };
      });
    },
  },
  { ...exporting, id: 'export-run', label: 'Export', group: 'Export' },
  {
    id: 'picture',
    label: 'Picture',
    icon: Camera,
    hint: 'Save the 3D view, with its legend and labels, as a PNG image.',
    group: 'Export',
    blocked: needsRun,
    run: savePicture,
  },
];

export const commands: Command[] = [
  ...tools.map((command): Command => ({
    ...command,
    step: 'results',
    order: command.group === 'Export' ? 80 : 20,
  })),
  { ...exporting, id: 'export', label: 'Export part…', shortcut: 'Mod+E' },
];
