/** One component: where it is, how it is tied, and what acts on it. */
import { Download, FileUp, Shrink } from 'lucide-react';
import type { ReactNode } from 'react';
import { componentsOf, type ComponentSettings } from '../../../core/study/assembly';
import { loadCaseName } from '../../../core/study/labels';
import type { SuperelementInspection } from '../../../main/service/api';
import { applyStoredLoad, renameComponent } from '../../editing/components';
import { freshName, type Selection } from '../../editing/history';
import { formatNumber } from '../../editing/units';
import {
  Button,
  Buttons,
  Figures,
  Help,
  Section,
  SelectField,
  StudyForm,
  TextField,
  VectorField,
} from '../../kit';
import { transact, useStudy } from '../../state/document';
import { attempt } from '../../state/notices';
import {
  attachFile,
  condenseInPlace,
  editComponent,
  exportComponent,
  isCondensed,
  useComponentViews,
  useMatrixFile,
  type ComponentProps,
} from './state';
import { Tie } from './tie';

/** With more nodes than this, coordinates come from a file only. */
const MOST_TYPED_NODES = 24;

function Coordinates({
  index,
  settings,
  file,
}: ComponentProps & { file: SuperelementInspection }): ReactNode {
  const { nodes = [], nodesPath, mappingPath } = settings;
  const missing = file.nodesWithoutCoordinates;
  if (file.nodes > 0 && missing.length === 0) return null;
  const choose = (key: 'nodesPath' | 'mappingPath', label: string): ReactNode => (
    <Button icon={FileUp} onClick={() => attempt(() => attachFile(index, key))}>
      {label}
    </Button>
  );
  const pointOf = (id: number): [number, number, number] => {
    const [, x = 0, y = 0, z = 0] = nodes.find(([other]) => other === id) ?? [];
    return [x, y, z];
  };
  // The other nodes take the places that their fields show, so that one can stay at the origin.
  const place = (id: number, point: [number, number, number]): void =>
    editComponent(index, `Place node ${id}`, {
      nodes: missing.map((each) => [each, ...(each === id ? point : pointOf(each))]),
    });
  return (
    <Section title="Node coordinates">
      <Help>
        The matrix does not say where its nodes are. Choose a deck, or a table of number, x, y and z
        in the matrix's units.
      </Help>
      <Buttons>
        {file.nodes === 0 && choose('mappingPath', mappingPath ?? 'Row mapping…')}
        {choose('nodesPath', nodesPath ?? 'Coordinates…')}
      </Buttons>
      {!nodesPath &&
        missing.length <= MOST_TYPED_NODES &&
        missing.map((id) => (
          <VectorField
            key={id}
            label={`Node ${id}`}
            value={pointOf(id)}
            onChange={(point) => place(id, point)}
          />
        ))}
    </Section>
  );
}

function StoredLoads({ index, settings: { loads = [] }, view }: ComponentProps): ReactNode {
  const study = useStudy();
  const names = view?.storedLoads ?? [];
  if (names.length === 0) return null;
  const cases = study.loadCases.map((_, c) => loadCaseName(study, c));
  const apply = (name: string, choice: string): void =>
    void transact(`Apply ${name}`, (draft) => {
      if (choice === 'new')
        draft.loadCases.push({ name: freshName(name, draft.loadCases), weight: 1, loads: [] });
      const chosen = choice === 'new' ? draft.loadCases.at(-1)!.name : cases[Number(choice)];
      applyStoredLoad(draft, index, name, chosen);
    });
  const choiceOf = (name: string): string => {
    const load = loads.find((each) => each.type === 'stored' && each.name === name);
    if (!load) return 'none';
    return load.loadCase === undefined ? 'Every load case' : String(cases.indexOf(load.loadCase));
  };
  const options = [
    { value: 'none', label: 'Not used' },
    ...cases.map((label, c) => ({ value: String(c), label })),
    { value: 'new', label: 'A new load case' },
  ];
  return (
    <Section title="Loads in the file" folded={names.length > 6}>
      {names.map((name) => (
        <SelectField
          key={name}
          label={/^\d+$/.test(name) ? `Load ${name}` : name}
          value={choiceOf(name)}
          options={options}
          onChange={(choice) => apply(name, choice)}
        />
      ))}
    </Section>
  );
}

function Matrix({
  settings,
  file,
}: {
  settings: ComponentSettings;
  file?: SuperelementInspection;
}): ReactNode {
  const { name } = settings;
  return (
    <Section title="Superelement">
      {file && (
        <>
          <Figures
            rows={[
              ['Format', file.format],
              ['Degrees of freedom', formatNumber(file.size, 9)],
              file.recoveredRows > 0 && ['Recovered', formatNumber(file.recoveredRows, 9)],
              ['Mass matrix', file.massTrace === undefined ? 'No' : 'Yes'],
              [
                'Symmetric',
                file.asymmetry < 1e-5 ? 'Yes' : `Off by ${formatNumber(100 * file.asymmetry)}%`,
              ],
            ]}
          />
          <Help>{file.notes.join(' ')}</Help>
        </>
      )}
      {!isCondensed(settings) && (
        <>
          <Help>
            Each run condenses it onto its tied nodes. Do that once, and later runs start at once.
          </Help>
          <Buttons>
            <Button icon={Shrink} onClick={() => condenseInPlace(name)}>
              Condense
            </Button>
          </Buttons>
        </>
      )}
      <Buttons>
        <Button icon={Download} onClick={() => exportComponent(name, 'dmig')}>
          DMIG
        </Button>
        <Button icon={Download} onClick={() => exportComponent(name, 'mtx')}>
          Matrix Market
        </Button>
        <Button icon={Download} onClick={() => exportComponent(name, 'lpse')}>
          Loadpath
        </Button>
      </Buttons>
    </Section>
  );
}

function Sections(props: ComponentProps): ReactNode {
  const { index, settings, view } = props;
  const { name, translate = [0, 0, 0], rotate = [0, 0, 0], shape } = settings;
  const file = useMatrixFile(settings);
  const path = ['assembly', 'components', index];
  return (
    <>
      <Section>
        <TextField
          label="Name"
          value={name}
          onChange={(next) =>
            transact('Rename component', (draft) => renameComponent(draft, index, next))
          }
        />
        <VectorField
          label="Position"
          quantity="length"
          value={translate}
          onChange={(next) => editComponent(index, `Move ${name}`, { translate: next })}
        />
        <VectorField
          label="Rotation"
          quantity="angle"
          value={rotate}
          onChange={(next) => editComponent(index, `Turn ${name}`, { rotate: next })}
        />
      </Section>
      {file && <Coordinates {...props} file={file} />}
      <Tie {...props} />
      <StoredLoads {...props} />
      <Section title="Supports and loads" folded>
        {view?.grounded === false && <Help>Only the tie holds it.</Help>}
        <StudyForm path={path} only={['supports', 'loads']} />
      </Section>
      <Matrix settings={settings} file={file} />
      <Section title="Advanced" folded>
        <StudyForm
          path={path}
          only={[
            ...(shape ? ['cellSize'] : ['units', 'forceUnits']),
            ...(isCondensed(settings) ? [] : ['material']),
          ]}
        />
        <StudyForm path={[...path, 'tie']} only={['keep', 'momentCorrection', 'on']} />
      </Section>
    </>
  );
}

export function ComponentPanel({ selection: { index = 0 } }: { selection: Selection }): ReactNode {
  const settings = componentsOf(useStudy())[index];
  const view = useComponentViews().value?.[index];
  return settings && <Sections {...{ index, settings, view }} />;
}
