/** Supports, loads and load cases. */
import {
  Anchor,
  ArrowDownToLine,
  CircleArrowDown,
  Copy,
  Folder,
  FolderPlus,
  Gauge,
  RotateCw,
  Trash2,
  Weight,
  type LucideIcon,
} from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import type { Load } from '../../../core/study/loads';
import type { Selection } from '../../editing/history';
import { humanize } from '../../editing/json-schema';
import { addLoadCase, caseName } from '../../editing/load-cases';
import {
  addLoad,
  conditionAt,
  gravity,
  loadName,
  supportName,
  type Condition,
} from '../../editing/loads';
import { TreeGroup, TreeRow, useUnits, type MenuAction } from '../../kit';
import { currentStudy, transact, useDocument, useStudy } from '../../state/document';
import { goTo, setTool, useView } from '../../state/view';
import type { Command, Feature } from '../slots';
import {
  deleteCondition,
  duplicateLoadCase,
  LoadCasePanel,
  LoadPanel,
  SupportPanel,
} from './panels';
import { LoadCaseBar, loadText, LoadTools, StudyConditions } from './scene';

const ICONS: Record<string, LucideIcon> = {
  support: Anchor,
  force: ArrowDownToLine,
  bearing: CircleArrowDown,
  moment: RotateCw,
  pressure: Gauge,
  acceleration: Weight,
};

// The load case on screen follows the selection.
useDocument.subscribe(({ selection: { kind, index } }) => {
  const follows = kind === 'load' || kind === 'load-case';
  if (follows && index !== useView.getState().loadCase) useView.setState({ loadCase: index });
});

const deletion = (selection: Selection): MenuAction => ({
  label: 'Delete',
  icon: Trash2,
  shortcut: 'Delete',
  run: () => deleteCondition(selection),
});

function newLoadCase(): void {
  goTo('loads');
  transact('Add load case', (draft) => addLoadCase(draft));
}

function LoadTree(): ReactNode {
  const study = useStudy();
  const units = useUnits();
  const row = (
    selection: Selection,
  ): { selection: Selection; step: 'loads'; menu: MenuAction[] } => ({
    selection,
    step: 'loads',
    menu: [deletion(selection)],
  });
  return (
    <>
      {study.supports.length > 0 && (
        <TreeGroup title="Supports">
          {study.supports.map((support, index) => (
            <TreeRow
              key={index}
              label={supportName(support, index)}
              icon={Anchor}
              color="var(--support)"
              detail={new Set(support.fix).size === 3 ? 'Fixed' : support.fix.toUpperCase()}
              {...row({ kind: 'support', index })}
            />
          ))}
        </TreeGroup>
      )}
      {study.loadCases.length > 0 && (
        <TreeGroup title="Load cases" add={{ label: 'New load case', run: newLoadCase }}>
          {study.loadCases.map(({ loads, weight }, index) => (
            <Fragment key={index}>
              <TreeRow
                label={caseName(study, index)}
                icon={Folder}
                detail={weight !== 1 && `× ${weight}`}
                {...row({ kind: 'load-case', index })}
                menu={[
                  { label: 'Duplicate', icon: Copy, run: () => duplicateLoadCase(index) },
                  deletion({ kind: 'load-case', index }),
                ]}
              />
              {loads.map((load, item) => (
                <TreeRow
                  key={item}
                  nested
                  label={loadName(load)}
                  icon={ICONS[load.type] ?? ArrowDownToLine}
                  color="var(--load)"
                  detail={loadText(load, units)}
                  {...row({ kind: 'load', index, item })}
                />
              ))}
            </Fragment>
          ))}
        </TreeGroup>
      )}
    </>
  );
}

const picker = (type: Condition, shortcut: string, hint: string): Command => ({
  id: type,
  label: humanize(type),
  icon: ICONS[type],
  hint,
  shortcut,
  group: type === 'support' ? 'Supports' : 'Loads',
  blocked: () => currentStudy().bodies.length === 0 && 'Import or model a part first.',
  active: () => useView.getState().tool === type,
  run() {
    goTo('loads');
    setTool(type);
  },
});

const commands: Command[] = [
  picker('support', 'S', 'Pick the faces that are bolted, clamped or rest on something.'),
  picker('force', 'L', 'Pick the faces that a force pushes or pulls.'),
  picker('bearing', 'B', 'Pick a bore that a pin or a bolt presses on.'),
  picker('moment', 'T', 'Pick the faces that a torque twists.'),
  picker('pressure', 'P', 'Pick the faces that a pressure acts on.'),
  {
    id: 'gravity',
    label: 'Gravity',
    icon: Weight,
    hint: "Add the part's own weight, or any other acceleration.",
    group: 'Loads',
    run() {
      goTo('loads');
      transact('Add gravity', (draft) =>
        addLoad(draft, useView.getState().loadCase, gravity(draft)),
      );
    },
  },
  {
    id: 'load-case',
    label: 'Load case',
    icon: FolderPlus,
    hint: 'Start another set of loads that the part must carry at a different time.',
    group: 'Load cases',
    run: newLoadCase,
  },
];

export default {
  commands: commands.map((command) => ({ ...command, step: 'loads', order: 10 })),
  tree: [{ order: 20, Component: LoadTree }],
  panels: [
    {
      kind: 'support',
      order: 10,
      title: (study, { index = 0 }) => supportName(study.supports[index], index),
      Component: SupportPanel,
      remove: deleteCondition,
    },
    {
      kind: 'load',
      order: 10,
      title: (study, selection) => loadName(conditionAt(study, selection) as Load),
      Component: LoadPanel,
      remove: deleteCondition,
    },
    {
      kind: 'load-case',
      order: 10,
      title: 'Load case',
      Component: LoadCasePanel,
      remove: deleteCondition,
    },
  ],
  overlays: [
    { steps: ['geometry', 'loads', 'goal'], order: 20, Component: StudyConditions },
    { steps: ['loads', 'goal', 'run'], order: 20, Component: LoadCaseBar },
    { steps: ['loads'], order: 20, Component: LoadTools },
  ],
  progress: [
    {
      step: 'loads',
      done: ({ supports, loadCases }) =>
        supports.length > 0 && loadCases.some(({ loads }) => loads.length > 0),
    },
  ],
  studyKeys: ['supports', 'loadCases'],
} satisfies Feature;
