/** 2D and axisymmetric studies: choosing one, its plane and axis, and looking at it face on. */
import { Square, SquareSplitHorizontal } from 'lucide-react';
import type { ReactNode } from 'react';
import type { MeshSettings } from '../../../core/study/mesh';
import { Choices, Help, NumberField, Section, Toggle, TreeGroup, TreeRow } from '../../kit';
import { currentSelection, transact, useStudy } from '../../state/document';
import { goTo } from '../../state/view';
import { meshPaths } from '../meshes/files';
import type { Feature } from '../slots';
import { FaceOn, SectionPlane } from './scene';
import { SectionView } from './section-view';

const SELECTION = { kind: 'study-type' };

const TYPES = [
  { value: 'solid', label: '3D', detail: 'The whole part' },
  { value: 'plane-stress', label: 'Plane stress', detail: 'A plate that is loaded in its plane' },
  { value: 'plane-strain', label: 'Plane strain', detail: 'The section of a long profile' },
  {
    value: 'axisymmetric',
    label: 'Axisymmetric',
    detail: 'A part and loads that are the same all round Y',
  },
] as const;

function change(label: string, values: MeshSettings): void {
  transact(label, (draft) => {
    const kept = Object.entries({ ...draft.mesh, ...values }).filter(
      ([, value]) => value !== undefined,
    );
    if (kept.length > 0) draft.mesh = Object.fromEntries(kept);
    else delete draft.mesh;
  });
}

function TypePanel(): ReactNode {
  const study = useStudy();
  const { formulation, thickness, order } = study.mesh ?? {};
  const imported = meshPaths(study).length > 0;
  return (
    <Section>
      <Choices
        label="Study type"
        value={formulation ?? 'solid'}
        options={TYPES.map((type) => ({
          ...type,
          disabled: imported && (type.value === 'solid') === Boolean(formulation),
        }))}
        onChange={(type) =>
          change(
            'Change study type',
            type === 'solid'
              ? { formulation: undefined, thickness: undefined, order: undefined }
              : { formulation: type },
          )
        }
      />
      {formulation?.startsWith('plane') && (
        <NumberField
          label="Thickness"
          quantity="length"
          above={0}
          value={thickness}
          placeholder={imported ? "The file's" : "The part's"}
          onChange={(next) => change('Change thickness', { thickness: next })}
          onClear={() => change('Change thickness', { thickness: undefined })}
        />
      )}
      {formulation && !imported && (
        <Toggle
          label="Quadratic elements"
          help="Truer stresses on curved edges, at several times the cost."
          value={order === 2}
          onChange={(on) => change('Change element order', { order: on ? 2 : undefined })}
        />
      )}
      {formulation && (
        <Help>
          The shaded plane cuts the section that is analysed. Put supports and loads on the faces
          that it crosses.
          {formulation === 'axisymmetric' && ' Forces are totals over the full circle.'}
        </Help>
      )}
    </Section>
  );
}

function TypeTree(): ReactNode {
  const formulation = useStudy().mesh?.formulation;
  const type = TYPES.find(({ value }) => value === formulation);
  return (
    type && (
      <TreeGroup title="Study type">
        <TreeRow label={type.label} icon={Square} step="geometry" selection={SELECTION} />
      </TreeGroup>
    )
  );
}

export default {
  commands: [
    {
      id: 'study-type',
      label: '2D or 3D',
      icon: Square,
      hint: 'Study only the section of a plate, a long profile or a turned part: far finer and faster.',
      step: 'geometry',
      group: 'Study',
      order: 80,
      active: () => currentSelection().kind === SELECTION.kind,
      run: () => goTo('geometry', SELECTION),
    },
  ],
  tree: [{ order: 11, Component: TypeTree }],
  panels: [{ kind: SELECTION.kind, title: 'Study type', Component: TypePanel }],
  overlays: [
    { steps: ['geometry', 'loads'], order: 30, Component: SectionPlane },
    { steps: ['run', 'results'], order: 30, Component: FaceOn },
  ],
  resultViews: [
    {
      id: 'section',
      label: '2D section',
      icon: SquareSplitHorizontal,
      order: 25,
      hint: 'Stress and displacement across the section, seen face on.',
      applies: ({ summary }) =>
        Boolean(summary?.formulation && (summary.verification || summary.status === 'solved')),
      Component: SectionView,
    },
  ],
} satisfies Feature;
