/** The rest of the assembly: components that the part is tied to. It shows only once asked for. */
import { Blocks, Crosshair, Link2 } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  componentsOf,
  loadsComponents,
  probesOf,
  SUPERELEMENT_EXTENSIONS,
} from '../../../core/study/assembly';
import { loadCaseName } from '../../../core/study/labels';
import type { Study } from '../../../core/study/schema';
import { componentSelection, removeComponent, removeProbes } from '../../editing/components';
import { OVERVIEW, type Selection } from '../../editing/history';
import { formatNumber } from '../../editing/units';
import { TreeGroup, TreeRow } from '../../kit';
import { currentSelection, transact, useStudy } from '../../state/document';
import { goTo } from '../../state/view';
import type { Feature } from '../slots';
import { ComponentPanel } from './component-panel';
import { AssemblyPanel } from './panel';
import { ProbePanel } from './probe-panel';
import { AssemblyTab } from './results';
import { Components } from './scene';
import { addComponentFile, ASSEMBLY, useComponentViews } from './state';

function AssemblyTree(): ReactNode {
  const study = useStudy();
  const views = useComponentViews().value;
  const ties = study.assembly?.ties?.length ?? 0;
  if (componentsOf(study).length + ties === 0) return null;
  const stateOf = (c: number): string | undefined => {
    const tied = views?.[c]?.nodes.tied;
    return views?.[c] && (tied ? `${formatNumber(tied.length / 3, 9)} tied` : 'Not tied');
  };
  return (
    <TreeGroup
      title="Assembly"
      add={{ label: 'Add to the assembly', run: () => goTo('loads', ASSEMBLY) }}
    >
      {componentsOf(study).map(({ name }, c) => (
        <TreeRow
          key={name}
          label={name}
          icon={Blocks}
          detail={stateOf(c)}
          step="loads"
          selection={componentSelection(c)}
        />
      ))}
      {probesOf(study).map(({ name }, index) => (
        <TreeRow
          key={index}
          label={name}
          icon={Crosshair}
          detail="Probe"
          step="loads"
          selection={{ kind: 'probe', index }}
        />
      ))}
      {ties > 0 && (
        <TreeRow label="Ties" icon={Link2} detail={ties} step="loads" selection={ASSEMBLY} />
      )}
    </TreeGroup>
  );
}

const removing =
  (label: string, edit: (study: Study, index: number) => void) =>
  ({ index = 0 }: Selection): boolean =>
    transact(label, (draft) => (edit(draft, index), OVERVIEW));

export default {
  commands: [
    {
      id: 'assembly',
      label: 'Assembly',
      icon: Blocks,
      hint: 'Tie the part to flexible components or superelements, in place of rigid supports.',
      step: 'loads',
      group: 'Assembly',
      order: 80,
      active: () => currentSelection().kind === ASSEMBLY.kind,
      run: () => goTo('loads', ASSEMBLY),
    },
  ],
  tree: [{ order: 25, Component: AssemblyTree }],
  panels: [
    { kind: ASSEMBLY.kind, title: 'Assembly', Component: AssemblyPanel },
    {
      kind: 'component',
      title: 'Component',
      Component: ComponentPanel,
      remove: removing('Delete component', removeComponent),
    },
    {
      kind: 'probe',
      title: 'Probe',
      Component: ProbePanel,
      remove: removing('Delete probe', (study, index) =>
        removeProbes(study, [probesOf(study)[index].name]),
      ),
    },
  ],
  overlays: [
    { steps: ['geometry', 'loads', 'goal', 'run', 'results'], order: 30, Component: Components },
  ],
  resultTabs: [
    {
      id: 'assembly',
      label: 'Assembly',
      order: 25,
      applies: ({ summary }) => !!summary?.assembly,
      Component: AssemblyTab,
    },
  ],
  importers: [
    { kind: 'superelement', order: 30, extensions: SUPERELEMENT_EXTENSIONS, add: addComponentFile },
  ],
  progress: [
    {
      step: 'loads',
      done: (study) =>
        componentsOf(study).length > 0 &&
        study.loadCases.some(
          ({ loads }, c) => loads.length > 0 || loadsComponents(study, loadCaseName(study, c)),
        ),
    },
  ],
  studyKeys: ['assembly'],
} satisfies Feature;
