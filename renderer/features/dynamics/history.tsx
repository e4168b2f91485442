/** Edits how a load case varies in time. */
import { FileUp, Plus, X } from 'lucide-react';
import { useRef, type ReactNode } from 'react';
import { readHistoryTable } from '../../../core/formats/history-table';
import type { LoadHistory } from '../../../core/study/analysis';
import { keysInUse } from '../../../core/study/goal';
import { DEFAULT_SHARE } from '../../editing/goal';
import type { Selection } from '../../editing/history';
import { extended, HISTORY_SHAPES, lengthOf, shapeOf, stretched } from '../../editing/histories';
import {
  Button,
  Buttons,
  Chart,
  Help,
  IconButton,
  NumberField,
  NumberInput,
  Section,
  SelectField,
  StudyForm,
  Toggle,
} from '../../kit';
import { transact, undo, useStudy } from '../../state/document';
import { attempt, notify } from '../../state/notices';

const STARTING_SECONDS = 0.01;
/** A longer history is edited in its file. */
const MOST_LISTED = 64;

interface PointsProps {
  history: LoadHistory;
  onChange(history: LoadHistory): void;
}

function Points({ history, onChange }: PointsProps): ReactNode {
  return (
    <Section title="Points" folded>
      {history.map(([time, factor], n) => (
        <div className="vector" key={n}>
          <NumberInput
            label={`Time ${n + 1}`}
            quantity="milliseconds"
            value={time}
            min={0}
            above={history[n - 1]?.[0]}
            below={history[n + 1]?.[0]}
            onChange={(next) => onChange(history.with(n, [next, factor]))}
          />
          <NumberInput
            label={`Factor ${n + 1}`}
            value={factor}
            onChange={(next) => onChange(history.with(n, [time, next]))}
          />
          <IconButton
            icon={X}
            label={`Remove point ${n + 1}`}
            disabled={history.length <= 2}
            onClick={() => onChange(history.toSpliced(n, 1))}
          />
        </div>
      ))}
      <Buttons>
        <Button icon={Plus} onClick={() => onChange(extended(history))}>
          Add point
        </Button>
      </Buttons>
    </Section>
  );
}

function ReadTable({ onChange }: Pick<PointsProps, 'onChange'>): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  const read = (file: File): Promise<void> =>
    attempt(async () =>
      onChange(readHistoryTable(new Uint8Array(await file.arrayBuffer()), file.name)),
    );
  return (
    <Buttons>
      <Button
        icon={FileUp}
        title="Two columns: the time in seconds, and the factor"
        onClick={() => input.current!.click()}
      >
        Read a table…
      </Button>
      <input
        ref={input}
        hidden
        type="file"
        accept=".csv,.tsv,.txt"
        onChange={({ target }) => {
          const file = target.files?.[0];
          target.value = '';
          if (file) void read(file);
        }}
      />
    </Buttons>
  );
}

export function HistoryPanel({ selection: { index = 0 } }: { selection: Selection }): ReactNode {
  const { loadCases, goal } = useStudy();
  const history = loadCases[index]?.history;
  const set = (next?: LoadHistory): void =>
    void transact('Change load history', (draft) => {
      if (next) draft.loadCases[index].history = next;
      else delete draft.loadCases[index].history;
      if (
        draft.goal?.minimize === 'dynamicCompliance' &&
        !draft.loadCases.some((each) => each.history)
      )
        draft.goal.minimize = 'compliance';
    });
  const optimizeMotion = (on: boolean): void => {
    transact('Change goal', (draft) => {
      const volumeFraction = draft.goal?.volumeFraction ?? DEFAULT_SHARE;
      draft.goal = { minimize: on ? 'dynamicCompliance' : 'compliance', volumeFraction };
    });
    if (keysInUse(goal?.limits).length > 0)
      notify('warning', 'A goal for motion takes no limits, so they were removed.', {
        label: 'Undo',
        run: undo,
      });
  };
  const shape = history ? (shapeOf(history) ?? 'own') : 'steady';
  const choose = (key: string): void => {
    const chosen = HISTORY_SHAPES[key as keyof typeof HISTORY_SHAPES];
    set(chosen && stretched(chosen.points, history ? lengthOf(history) : STARTING_SECONDS));
  };
  return (
    <>
      <Section title="In time">
        <SelectField
          label="The loads are"
          value={shape}
          options={[
            { value: 'steady', label: 'Steady' },
            ...Object.entries(HISTORY_SHAPES).map(([value, { label }]) => ({ value, label })),
            ...(shape === 'own' ? [{ value: 'own', label: 'Own points' }] : []),
          ]}
          onChange={choose}
        />
        {history && (
          <>
            <NumberField
              label="Lasting"
              quantity="milliseconds"
              above={0}
              value={lengthOf(history)}
              onChange={(seconds) => set(stretched(history, seconds))}
            />
            <div style={{ height: 150, margin: '0 -12px' }}>
              <Chart
                xLabel="Time, ms"
                x={history.map(([time]) => 1000 * time)}
                series={[
                  {
                    label: 'Factor',
                    values: history.map(([, factor]) => factor),
                    points: history.length <= 13,
                  },
                ]}
              />
            </div>
            <Toggle
              label="Optimize for this motion"
              help="Makes the goal the stiffest part with its inertia counted. Otherwise the motion is only checked."
              value={goal?.minimize === 'dynamicCompliance'}
              onChange={optimizeMotion}
            />
            <ReadTable onChange={set} />
          </>
        )}
      </Section>
      {history && history.length <= MOST_LISTED && <Points history={history} onChange={set} />}
      {history && (
        <Section title="Time steps" folded>
          <StudyForm path={['analysis']} only={['duration', 'timeStep', 'numericalDamping']} />
          <Help>
            A longer duration shows the part ringing after the load. All load cases share these.
          </Help>
        </Section>
      )}
    </>
  );
}
