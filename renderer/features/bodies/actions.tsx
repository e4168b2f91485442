import { useState, type ReactNode } from 'react';
import { Vector3 } from 'three';
import { create } from 'zustand';
import {
  LENGTH_UNITS,
  type Body,
  type BooleanShape,
  type LengthUnit,
  type Shape,
} from '../../../core/study/shapes';
import { MM_PER_UNIT } from '../../../core/study/units';
import type { ImportedFile } from '../../../main/service/api';
import {
  addBody,
  combinedShape,
  footOn,
  primitiveAt,
  removeBodies,
  replaceBodies,
  type Primitive,
  type ShapeMesh,
} from '../../editing/bodies';
import { OVERVIEW, type Selection } from '../../editing/history';
import { humanize } from '../../editing/json-schema';
import { formatNumber, plural } from '../../editing/units';
import { Choices, currentUnits, Dialog } from '../../kit';
import { bodyName, loadSurface } from '../../state/bodies';
import { currentSelection, currentStudy, transact, undo } from '../../state/document';
import { ask, notify } from '../../state/notices';
import { stemOf } from '../../state/service';
import { goTo, setTool, useView } from '../../state/view';
import { rig, roundLength, stages } from '../../viewport';

export type GizmoMode = 'move' | 'rotate' | 'size';

/** `draft` is the shape under a gizmo while it is dragged; the study changes only on release. */
export const useGizmo = create<{ mode: GizmoMode; draft?: { index: number; shape: Shape } }>(
  () => ({
    mode: 'move',
  }),
);

export const selectedBodies = (
  { kind, index, also = [] }: Selection = currentSelection(),
): number[] => (kind === 'body' ? [index!, ...also] : []);

/** With `extend`, adds the body to the selection or takes it out. */
export function selectBody(index: number, extend: boolean): void {
  const before = extend ? selectedBodies() : [];
  const [first, ...also] = before.includes(index)
    ? before.filter((n) => n !== index)
    : [...before, index];
  goTo('geometry', first === undefined ? OVERVIEW : { kind: 'body', index: first, also });
}

export function addShape(stem: string, shape: Shape): void {
  if (currentStudy().bodies.length === 0) rig.framed = false;
  goTo('geometry');
  transact(`Add ${stem}`, (draft) => addBody(draft, stem, shape));
}

export function addPrimitive(type: Primitive): void {
  const units = currentUnits();
  const model = currentStudy().bodies.length > 0 ? stages[0]?.bounds : undefined;
  const size = roundLength(model ? model.getSize(new Vector3()).length() / 4 : 51, units);
  const foot = model ? footOn(model, size, roundLength(size / 10, units)) : new Vector3();
  addShape(humanize(type), primitiveAt(type, foot, size));
}

const UNIT_NAMES: Record<LengthUnit, string> = {
  mm: 'Millimetres',
  cm: 'Centimetres',
  m: 'Metres',
  inch: 'Inches',
  ft: 'Feet',
  um: 'Micrometres',
};

function UnitsDialog({
  file,
  close,
}: {
  file: ImportedFile;
  close(units?: LengthUnit): void;
}): ReactNode {
  const [chosen, setChosen] = useState(file.suggestedUnits ?? 'mm');
  const units = currentUnits();
  const sizeIn = (unit: LengthUnit): string | undefined =>
    file.bounds &&
    `${file.bounds.max
      .map((high, a) =>
        formatNumber(units.show((high - file.bounds!.min[a]) * MM_PER_UNIT[unit], 'length')),
      )
      .join(' × ')} ${units.symbol('length')}`;
  return (
    <Dialog
      title="Which units?"
      confirm={{ label: 'Import', run: () => close(chosen) }}
      onClose={close}
    >
      <p className="muted">{file.path} does not say. Choose the units that give the right size.</p>
      <Choices
        label="Units"
        value={chosen}
        options={LENGTH_UNITS.map((value) => ({
          value,
          label: UNIT_NAMES[value],
          detail: sizeIn(value),
        }))}
        onChange={setChosen}
      />
    </Dialog>
  );
}

/** The `units` to put in the study for an imported file; undefined if the user cancels. */
export async function askUnits(file: ImportedFile): Promise<{ units?: LengthUnit } | undefined> {
  if (file.unitsKnown) return {};
  const units = await ask<LengthUnit>((close) => <UnitsDialog file={file} close={close} />);
  return units && { units };
}

export async function addPart(file: ImportedFile): Promise<void> {
  const units = await askUnits(file);
  if (!units) return;
  const shape: Shape = { type: 'file', path: file.path, ...units };
  await loadSurface(shape);
  addShape(stemOf(file.path), shape);
  rig.framed = false;
  // An imported part is already where it belongs, so no gizmo is put on it.
  goTo('geometry');
}

export function tellOfLosses(count: number): void {
  if (count === 0) return;
  const what = plural(count, 'support, load or other region', 'supports, loads or other regions');
  notify('warning', `${what} lost all faces and ${count > 1 ? 'were' : 'was'} removed.`, {
    label: 'Undo',
    run: undo,
  });
}

export function deleteBodies(selection: Selection): void {
  setTool();
  transact('Delete body', (draft) => {
    tellOfLosses(removeBodies(draft, selectedBodies(selection)));
    return OVERVIEW;
  });
}

export function duplicateBody(index: number): void {
  const body = currentStudy().bodies[index];
  transact('Duplicate body', (draft) =>
    addBody(draft, bodyName(body, index), body.shape, body.role),
  );
}

export function setRole(role: Body['role']): void {
  transact(`Set to ${role}`, (draft) => {
    for (const index of selectedBodies()) draft.bodies[index].role = role;
  });
}

export function toggleHidden(name: string): void {
  useView.setState(({ hidden }) => ({
    hidden: hidden.includes(name) ? hidden.filter((other) => other !== name) : [...hidden, name],
  }));
}

/** Replaces bodies by shapes that number their faces anew, and carries the picked faces over. */
export async function rebuild(label: string, indices: number[], shapes: Shape[]): Promise<void> {
  const { bodies } = currentStudy();
  const meshed = async (shape: Shape): Promise<ShapeMesh> => ({
    shape,
    mesh: (await loadSurface(shape)).mesh,
  });
  const made = await Promise.all(shapes.map(meshed));
  const old = await Promise.all(
    indices.map(async (index) => [index, await meshed(bodies[index].shape)] as const),
  );
  if (currentStudy().bodies !== bodies)
    throw new Error(`${label} was not applied: the bodies changed meanwhile.`);
  transact(label, (draft) => {
    tellOfLosses(replaceBodies(draft, new Map(old), made));
    return {
      kind: 'body',
      index: indices[0] - indices.filter((index) => index < indices[0]).length,
    };
  });
}

export function combine(label: string, type: BooleanShape['type']): Promise<void> {
  const indices = selectedBodies();
  return rebuild(label, indices, [combinedShape(currentStudy(), type, indices)]);
}
