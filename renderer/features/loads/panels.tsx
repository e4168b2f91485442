import { ArrowDownUp, Copy, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { Vector3 } from 'three';
import type { Load, Support } from '../../../core/study/loads';
import { DIRECTIONS } from '../../editing/directions';
import type { Selection } from '../../editing/history';
import { addLoadCase, caseName, renameLoadCase } from '../../editing/load-cases';
import {
  addLoad,
  conditionAt,
  loadName,
  removeCondition,
  supportName,
  vectorOf,
} from '../../editing/loads';
import { measurePatch } from '../../editing/patch';
import { triple } from '../../editing/placement';
import {
  AXES,
  Button,
  Buttons,
  Field,
  Help,
  NumberField,
  Section,
  Segmented,
  SelectField,
  StudyForm,
  TextField,
  Toggle,
  VectorField,
} from '../../kit';
import { transact, useStudy } from '../../state/document';
import { notify } from '../../state/notices';
import { setTool } from '../../state/view';
import { usePatch } from './patches';
import { change, RegionSection } from './region';

interface PanelProps {
  selection: Selection;
}

export function deleteCondition(selection: Selection): void {
  setTool();
  transact(`Delete ${selection.kind.replace('-', ' ')}`, (draft) =>
    removeCondition(draft, selection),
  );
}

export function duplicateLoadCase(index: number): void {
  transact('Duplicate load case', (draft) => addLoadCase(draft, draft.loadCases[index]));
}

export function SupportPanel({ selection }: PanelProps): ReactNode {
  const support = conditionAt(useStudy(), selection) as Support;
  const hold = (axis: string, held: boolean): void => {
    const fix = AXES.filter((one) => (one === axis ? held : support.fix.includes(one))).join('');
    if (fix) change(selection, 'Change held directions', { fix });
    else notify('info', 'A support must hold at least one direction.');
  };
  return (
    <>
      <Section>
        <TextField
          label="Name"
          value={supportName(support, selection.index!)}
          onChange={(name) => change(selection, 'Rename support', { name: name || undefined })}
        />
        {AXES.map((axis) => (
          <Toggle
            key={axis}
            label={`Held along ${axis.toUpperCase()}`}
            value={support.fix.includes(axis)}
            onChange={(held) => hold(axis, held)}
          />
        ))}
      </Section>
      <RegionSection selection={selection} on={support.on} keep={support.keep} />
      <Section title="Advanced" folded>
        <StudyForm path={['supports', selection.index!]} omit={['name', 'fix', 'keep']} />
      </Section>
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

function VectorFields({ selection, load }: PanelProps & { load: Load }): ReactNode {
  const { patch } = usePatch(useStudy().bodies, 'on' in load ? load.on : undefined);
  const { key, vector } = vectorOf(load)!;
  const size = vector.length();
  const direction = size > 0 ? vector.clone().normalize() : new Vector3(0, 0, -1);
  const set = (along: Vector3, magnitude: number = size): void =>
    change(selection, `Change ${key}`, { [key]: triple(along.clone().setLength(magnitude)) });
  const normal = patch && measurePatch(patch).normal;
  return (
    <>
      <NumberField
        label="Magnitude"
        quantity={key}
        value={size}
        above={0}
        onChange={(magnitude) => set(direction, magnitude)}
      />
      <Field label={key === 'moment' ? 'About the axis' : 'Direction'} stacked>
        <Segmented
          label="Direction"
          value={DIRECTIONS.find((one) => one.vector.dot(direction) > 1 - 1e-9)?.value}
          options={DIRECTIONS.map(({ value }) => ({ value, label: value }))}
          onChange={(value) => set(DIRECTIONS.find((one) => one.value === value)!.vector)}
        />
      </Field>
      <Buttons>
        <Button icon={ArrowDownUp} onClick={() => set(direction.clone().negate())}>
          Reverse
        </Button>
        {normal && normal.length() > 0.3 && (
          <Button onClick={() => set(normal.clone().negate())}>Into the face</Button>
        )}
      </Buttons>
      <VectorField
        label="Components"
        quantity={key}
        value={vector.toArray()}
        onChange={(next) => change(selection, `Change ${key}`, { [key]: next })}
      />
    </>
  );
}

const SPREADS = [
  { value: 'force', label: 'Evenly', detail: 'The same traction all over the faces' },
  {
    value: 'bearing',
    label: 'As a pin',
    detail: 'Presses only on the side of the bore that the pin pushes',
  },
] as const;

export function LoadPanel({ selection }: PanelProps): ReactNode {
  const study = useStudy();
  const load = conditionAt(study, selection) as Load;
  const { index = 0, item = 0 } = selection;
  const moveTo = (target: string): void =>
    void transact('Move load', (draft) => {
      removeCondition(draft, selection);
      return addLoad(draft, Number(target), load);
    });
  return (
    <>
      <Section>
        <TextField
          label="Name"
          value={loadName(load)}
          onChange={(name) => change(selection, 'Rename load', { name: name || undefined })}
        />
        {vectorOf(load) && <VectorFields selection={selection} load={load} />}
        {load.type === 'pressure' && (
          <NumberField
            label="Pressure"
            help="Positive pushes on the surface."
            quantity="stress"
            value={load.pressure}
            onChange={(pressure) => change(selection, 'Change pressure', { pressure })}
          />
        )}
        {(load.type === 'force' || load.type === 'bearing') && (
          <Field label="Spread">
            <Segmented
              label="Spread"
              value={load.type}
              options={SPREADS}
              onChange={(type) => change(selection, 'Change spread', { type })}
            />
          </Field>
        )}
        {study.loadCases.length > 1 && (
          <SelectField
            label="Load case"
            value={String(index)}
            options={study.loadCases.map((_, n) => ({
              value: String(n),
              label: caseName(study, n),
            }))}
            onChange={moveTo}
          />
        )}
      </Section>
      {'on' in load && <RegionSection selection={selection} on={load.on} keep={load.keep} />}
      <Section title="Advanced" folded>
        <StudyForm
          path={['loadCases', index, 'loads', item]}
          omit={['name', 'keep', 'force', 'moment', 'pressure', 'acceleration']}
        />
      </Section>
      <Section>
        <Buttons>
          <Button
            icon={Copy}
            onClick={() => transact('Duplicate load', (draft) => addLoad(draft, index, load))}
          >
            Duplicate
          </Button>
          <Button icon={Trash2} onClick={() => deleteCondition(selection)}>
            Delete
          </Button>
        </Buttons>
      </Section>
    </>
  );
}

export function LoadCasePanel({ selection }: PanelProps): ReactNode {
  const { index = 0 } = selection;
  const study = useStudy();
  return (
    <Section>
      <TextField
        label="Name"
        value={study.loadCases[index]?.name}
        onChange={(name) =>
          transact('Rename load case', (draft) => renameLoadCase(draft, index, name))
        }
      />
      <StudyForm path={['loadCases', index]} omit={['name', 'loads', 'history']} />
      <Help>
        The loads of one case act together. The part must carry each case on its own; a greater
        weight makes a case count for more.
      </Help>
      <Buttons>
        <Button icon={Copy} onClick={() => duplicateLoadCase(index)}>
          Duplicate
        </Button>
        <Button icon={Trash2} onClick={() => deleteCondition(selection)}>
          Delete
        </Button>
      </Buttons>
    </Section>
  );
}
