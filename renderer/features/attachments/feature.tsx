/** Picks, lists, draws and edits the springs and the port of a mechanism, masses, and heat sinks and sources. */
import { Box, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Study } from '../../../core/study/schema';
import { addSource, attachmentAt, ATTACHMENTS } from '../../editing/attachments';
import { freshName, type Selection } from '../../editing/history';
import { Button, Buttons, Help, Section, StudyForm, TreeGroup, TreeRow } from '../../kit';
import { currentStudy, transact, useStudy } from '../../state/document';
import { goTo, setTool, useTool, useView } from '../../state/view';
import { deleteCondition } from '../loads/panels';
import { PickTool } from '../loads/pick-tool';
import { RegionSection } from '../loads/region';
import type { Command, Feature } from '../slots';
import { detailOf, LOOKS, selectionsOf, type Look } from './looks';
import { AttachmentViews } from './scene';

const nameOf = (study: Study, selection: Selection): string =>
  attachmentAt(study, selection)?.name ?? ATTACHMENTS[selection.kind].title;

function AttachmentTree(): ReactNode {
  const study = useStudy();
  return ['Payload', 'Mechanism', 'Heat'].map((group) => {
    const selections = selectionsOf(
      study,
      Object.keys(LOOKS).filter((kind) => LOOKS[kind].group === group),
    );
    return (
      selections.length > 0 && (
        <TreeGroup key={group} title={group}>
          {selections.map((selection) => (
            <TreeRow
              key={`${selection.kind} ${selection.index}`}
              label={nameOf(study, selection)}
              icon={LOOKS[selection.kind].icon}
              color={`var(--${LOOKS[selection.kind].color})`}
              detail={detailOf(attachmentAt(study, selection)!)}
              selection={selection}
              step="loads"
              menu={[
                {
                  label: 'Delete',
                  icon: Trash2,
                  shortcut: 'Delete',
                  run: () => deleteCondition(selection),
                },
              ]}
            />
          ))}
        </TreeGroup>
      )
    );
  });
}

function AttachmentPanel({ selection }: { selection: Selection }): ReactNode {
  const item = attachmentAt(useStudy(), selection);
  if (!item) return null;
  const { help, group } = LOOKS[selection.kind];
  return (
    <>
      <Section>
        <StudyForm
          path={ATTACHMENTS[selection.kind].path(selection.index!)}
          omit={['on', 'keep']}
        />
        <Help>{item.on ? help : 'The heat arises evenly all through the envelope.'}</Help>
      </Section>
      {item.on && <RegionSection selection={selection} on={item.on} keep={item.keep} />}
      {group === 'Heat' && (
        <Section title="Conduction">
          <StudyForm path={['heat']} omit={['sinks', 'sources']} />
        </Section>
      )}
      <Section>
        <Buttons>
          <Button icon={Trash2} onClick={() => deleteCondition(selection)}>
            Delete
          </Button>
        </Buttons>
      </Section>
    </>
  );
}

function AttachmentTool(): ReactNode {
  const tool = useTool();
  return tool !== undefined && tool in LOOKS && <PickTool key={tool} tool={tool} />;
}

const isMechanical = ({ supports, loadCases }: Study): boolean =>
  supports.length + loadCases.length > 0;

function blocked(group: Look['group']): string | false {
  const study = currentStudy();
  if (study.bodies.length === 0) return 'Import or model a part first.';
  return group === 'Mechanism' && study.heat !== undefined && 'A study of heat has no mechanism.';
}

/** A study is either mechanical or of heat, so the toolbar offers only what fits. */
const offered = (group: Look['group']): boolean =>
  group === 'Heat' ? !isMechanical(currentStudy()) : isMechanical(currentStudy());

const commands: Command[] = [
  ...Object.entries(LOOKS).map(([kind, { icon, label, group, hint }]): Command => ({
    ...{ id: kind, icon, label, group, hint },
    visible: () => offered(group),
    blocked: () => blocked(group),
    active: () => useView.getState().tool === kind,
    run() {
      goTo('loads');
      setTool(kind);
    },
  })),
  {
    id: 'volume-source',
    label: 'Volume heat',
    icon: Box,
    group: 'Heat',
    hint: 'Add heat that arises evenly all through the envelope.',
    visible: () => offered('Heat') && currentStudy().heat !== undefined,
    run() {
      goTo('loads');
      transact('Add volume heat', (draft) =>
        addSource(draft, { name: freshName('Volume heat', draft.heat!.sources) }),
      );
    },
  },
];

export default {
  commands: commands.map((command) => ({ ...command, step: 'loads', order: 40 })),
  tree: [{ order: 25, Component: AttachmentTree }],
  panels: Object.keys(LOOKS).map((kind) => ({
    kind,
    order: 10,
    title: nameOf,
    Component: AttachmentPanel,
    remove: deleteCondition,
  })),
  overlays: [
    { steps: ['geometry', 'loads', 'goal'], order: 21, Component: AttachmentViews },
    { steps: ['loads'], order: 21, Component: AttachmentTool },
  ],
  progress: [
    { step: 'loads', done: ({ heat }) => Boolean(heat?.sinks.length && heat.sources.length) },
  ],
  studyKeys: ['springs', 'outputPort', 'heat'],
} satisfies Feature;
