import { Circle, CircleCheck, Copy, FileText, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { StudyRecord } from '../../../main/service/api';
import { openStep } from '../../app/steps';
import { freshName, OVERVIEW } from '../../editing/history';
import {
  askToConfirm,
  Button,
  Buttons,
  Help,
  Section,
  StudyForm,
  TextField,
  TreeGroup,
  TreeRow,
} from '../../kit';
import { currentStudy, transact, useStudy } from '../../state/document';
import { attempt } from '../../state/notices';
import {
  addStudy,
  changeProject,
  openStudy,
  projectId,
  studyName,
  useProject,
} from '../../state/project';
import { useRuns } from '../../state/runs';
import { service } from '../../state/service';
import { useStep, type Step } from '../../state/view';
import { commandOf, runCommand, slot, stepDone } from '../slots';
import { STARTING_GOAL } from './import';

const studies = (): StudyRecord[] => useProject.getState().project!.studies;

async function newStudy(copied: boolean): Promise<void> {
  const named = studies().map(({ study }, n) => ({ name: studyName(study, n) }));
  const stem = copied ? `${currentStudy().name ?? 'Study'} copy` : `Study ${named.length + 1}`;
  const study = {
    ...(copied ? currentStudy() : { version: 1 as const, goal: STARTING_GOAL }),
    name: freshName(stem, named),
  };
  addStudy(await service.call('studies.create', { projectId: projectId(), study }));
}

async function deleteStudy(record: StudyRecord, name: string): Promise<void> {
  const text = `${name} and all its runs will be deleted. This cannot be undone.`;
  if (!(await askToConfirm('Delete study', text, 'Delete'))) return;
  await service.call('studies.delete', { projectId: projectId(), studyId: record.id });
  openStudy(studies().find(({ id }) => id !== record.id)!);
  changeProject((project) => ({ studies: project.studies.filter(({ id }) => id !== record.id) }));
  useRuns.setState((state) => {
    const runs = state.runs.filter(({ studyId }) => studyId !== record.id);
    return { runs, activeId: runs.at(-1)?.id, comparedId: undefined };
  });
}

export function StudyTree(): ReactNode {
  const { project, studyId } = useProject();
  const step = useStep();
  return (
    <TreeGroup
      title="Studies"
      add={{ label: 'New study', run: () => attempt(() => newStudy(false)) }}
    >
      {project?.studies.map((record, n, all) => {
        const open = record.id === studyId;
        const name = studyName(record.study, n);
        return (
          <TreeRow
            key={record.id}
            label={name}
            icon={FileText}
            color={open ? 'var(--accent-text)' : undefined}
            dimmed={!open}
            step={step === 'loads' ? step : 'geometry'}
            selection={open ? OVERVIEW : { kind: 'other-study' }}
            onClick={open ? undefined : () => openStudy(record)}
            menu={[
              { label: 'Duplicate', icon: Copy, run: () => newStudy(true) },
              commandOf('export-study'),
              {
                label: 'Delete…',
                icon: Trash2,
                disabled: all.length < 2,
                run: () => deleteStudy(record, name),
              },
            ]}
          />
        );
      })}
    </TreeGroup>
  );
}

interface TaskProps {
  done: boolean;
  title: string;
  text: string;
  action: string;
  step: Step;
  command?: string;
}

function Task({ done, title, text, action, step, command }: TaskProps): ReactNode {
  const start = (): void => {
    openStep(step);
    if (command) runCommand(commandOf(command));
  };
  return (
    <li className="item-row">
      {done ? (
        <CircleCheck className="tone-good" aria-label="Done" />
      ) : (
        <Circle className="muted" />
      )}
      <span>
        {title}
        {!done && <span className="help">{text}</span>}
      </span>
      {!done && <Button onClick={start}>{action}</Button>}
    </li>
  );
}

/** What every study needs, each with the button that supplies it. */
function Tasks(): ReactNode {
  const study = useStudy();
  const loaded = stepDone('loads', study);
  return (
    <ol className="choices">
      <Task
        done={stepDone('geometry', study)}
        title="Part"
        text="The space it may fill"
        action="Import…"
        step="geometry"
        command="import"
      />
      <Task
        done={loaded || study.supports.length > 0}
        title="Supports"
        text="Where it is held"
        action="Add support"
        step="loads"
        command="support"
      />
      <Task
        done={loaded || study.loadCases.some(({ loads }) => loads.length > 0)}
        title="Loads"
        text="What it must carry"
        action="Add force"
        step="loads"
        command="force"
      />
      <Task
        done={stepDone('goal', study)}
        title="Material and goal"
        text="How much of it to keep"
        action="Choose"
        step="goal"
      />
    </ol>
  );
}

export function StudyPanel(): ReactNode {
  const study = useStudy();
  return (
    <>
      <Section title="Set-up">
        <Tasks />
      </Section>
      <Section title="Study">
        <TextField
          label="Name"
          value={study.name}
          placeholder="Unnamed"
          onChange={(name) =>
            transact('Rename study', (draft) => {
              if (name) draft.name = name;
              else delete draft.name;
            })
          }
        />
        {study.description && <Help>{study.description}</Help>}
        <Buttons>
          <Button icon={Copy} onClick={() => void attempt(() => newStudy(true))}>
            Duplicate
          </Button>
          <Button onClick={() => runCommand(commandOf('export-study'))}>Export as JSON</Button>
        </Buttons>
      </Section>
      <Section title="More settings" folded>
        <StudyForm path={[]} omit={slot('studyKeys')} />
      </Section>
    </>
  );
}
