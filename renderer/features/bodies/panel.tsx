import { Copy, Trash2, Ungroup } from 'lucide-react';
import type { ReactNode } from 'react';
import { Vector3 } from 'three';
import type { Body, Shape } from '../../../core/study/shapes';
import { renameBody } from '../../editing/bodies';
import type { Selection } from '../../editing/history';
import { composed } from '../../editing/placement';
import { formatNumber, plural } from '../../editing/units';
import {
  Button,
  Buttons,
  Figures,
  Help,
  Notice,
  Section,
  Segmented,
  StudyForm,
  TextField,
  useUnits,
  type Option,
} from '../../kit';
import { usePlacedBodies, type PlacedBody } from '../../state/bodies';
import { transact, useStudy } from '../../state/document';
import { attempt } from '../../state/notices';
import { deleteBodies, duplicateBody, rebuild, selectedBodies, setRole } from './actions';
import { Corners, Dimensions, Placement } from './shape-fields';

export const ROLES: readonly (Option<Body['role']> & { detail: string })[] = [
  { value: 'design', label: 'Design', detail: 'The optimizer may take material from this body.' },
  { value: 'keep', label: 'Keep', detail: 'This body stays solid, exactly as it is.' },
  {
    value: 'avoid',
    label: 'Avoid',
    detail: 'No material may be here: room for a tool or a neighbour.',
  },
];

function Measures({ placed: { surface, matrix, error } }: { placed: PlacedBody }): ReactNode {
  const units = useUnits();
  if (!surface)
    return (
      error && (
        <Section>
          <Notice tone="bad">{error}</Notice>
        </Section>
      )
    );
  const extent = surface.bounds
    .getSize(new Vector3())
    .multiply(new Vector3().setFromMatrixScale(matrix));
  const size = extent.toArray().map((x) => formatNumber(units.show(x, 'length'), 4));
  const { faces, triangles } = surface.mesh.source;
  return (
    <Section title="Measures">
      <Figures
        rows={[
          ['Extent', `${size.join(' × ')} ${units.symbol('length')}`],
          ['Volume', units.format(surface.volume * matrix.determinant(), 'volume', 4)],
          [
            'Surface',
            `${faces ? `${plural(faces.length, 'face')}, ` : ''}${plural(triangles.length / 3, 'triangle')}`,
          ],
        ]}
      />
      {surface.warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
    </Section>
  );
}

function OneBody({ placed, index }: { placed: PlacedBody; index: number }): ReactNode {
  const { shape } = placed.body;
  const onChange = (next: Shape): void =>
    void transact(`Change ${placed.name}`, (draft) => void (draft.bodies[index].shape = next));
  const reshape = (label: string, shapes: Shape[]): void =>
    void attempt(() => rebuild(label, [index], shapes));
  return (
    <>
      <Section title="Size and position">
        <Dimensions shape={shape} onChange={onChange} />
        <Placement shape={shape} onChange={onChange} surface={placed.surface} />
      </Section>
      {shape.type === 'extrusion' && (
        <Section title="Corners" folded>
          <Corners
            outline={shape.outline}
            onChange={(outline) =>
              outline.length === shape.outline.length
                ? onChange({ ...shape, outline })
                : reshape('Change corners', [{ ...shape, outline }])
            }
          />
        </Section>
      )}
      <Measures placed={placed} />
      <Section title="Advanced" folded>
        <StudyForm path={['bodies', index]} omit={['name', 'role']} />
      </Section>
      {'shapes' in shape && (
        <Section>
          <Button
            icon={Ungroup}
            onClick={() =>
              reshape(
                'Separate',
                shape.shapes.map((inner) => composed(inner, shape.transform)),
              )
            }
          >
            Separate into its {shape.shapes.length} shapes
          </Button>
        </Section>
      )}
    </>
  );
}

export function BodyPanel({ selection }: { selection: Selection }): ReactNode {
  const all = usePlacedBodies(useStudy().bodies);
  const indices = selectedBodies(selection);
  const [index] = indices;
  const single = indices.length === 1;
  const role = ROLES.find(({ value }) => indices.every((n) => all[n].body.role === value));
  return (
    <>
      <Section>
        {single && (
          <TextField
            label="Name"
            value={all[index].name}
            onChange={(name) => transact('Rename body', (draft) => renameBody(draft, index, name))}
          />
        )}
        <Segmented label="Role" value={role?.value} options={ROLES} onChange={setRole} />
        <Help>
          {single
            ? role?.detail
            : `Subtract takes the others away from ${all[index].name}, which was selected first.`}
        </Help>
      </Section>
      {single && <OneBody placed={all[index]} index={index} />}
      <Section>
        <Buttons>
          {single && (
            <Button icon={Copy} onClick={() => duplicateBody(index)}>
              Duplicate
            </Button>
          )}
          <Button icon={Trash2} onClick={() => deleteBodies(selection)}>
            Delete
          </Button>
        </Buttons>
      </Section>
    </>
  );
}
