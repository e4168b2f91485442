/** Draws the attachments on the part. */
import { useMemo, type ReactNode } from 'react';
import { Vector3 } from 'three';
import { attachmentAt, type Attachment } from '../../editing/attachments';
import { measurePatch } from '../../editing/patch';
import { useSelection, useStudy } from '../../state/document';
import { Facets, glyphMesh, Label, SceneObject, useBounds, usePalette } from '../../viewport';
import { glyphsOf } from '../loads/glyphs';
import { usePatch } from '../loads/patches';
import { detailOf, LOOKS, selectionsOf } from './looks';

function AttachmentView({
  item,
  kind,
  selected,
}: {
  item: Attachment;
  kind: string;
  selected: boolean;
}): ReactNode {
  const { bodies, outputPort } = useStudy();
  const look = LOOKS[kind];
  const color = usePalette()[look.color];
  const bounds = useBounds();
  const { patch } = usePatch(bodies, item.on);
  const arrows = useMemo(() => {
    if (item !== outputPort) return undefined;
    const { parts } = glyphsOf(
      { type: 'force', force: outputPort.direction, on: outputPort.on },
      patch,
      bounds,
      [],
    );
    return glyphMesh(parts, color, true);
  }, [item, outputPort, patch, bounds, color]);
  const at = item.on ? patch && measurePatch(patch).point : bounds.getCenter(new Vector3());
  return (
    <>
      {patch && (
        <Facets
          mesh={patch}
          color={color}
          opacity={selected ? 0.95 : 0.6}
          decal={selected ? 3 : 1}
        />
      )}
      {patch && <Facets mesh={patch} color={color} opacity={selected ? 0.22 : 0.1} through />}
      {arrows && <SceneObject object={arrows} />}
      {at && (look.group !== 'Mechanism' || selected) && (
        <Label at={at.toArray()} color={`var(--${look.color})`} centred>
          {detailOf(item) ?? look.label}
        </Label>
      )}
    </>
  );
}

export function AttachmentViews(): ReactNode {
  const study = useStudy();
  const selected = attachmentAt(study, useSelection());
  return selectionsOf(study, Object.keys(LOOKS)).map((selection) => {
    const item = attachmentAt(study, selection)!;
    return (
      <AttachmentView
        key={`${selection.kind} ${selection.index}`}
        item={item}
        kind={selection.kind}
        selected={item === selected}
      />
    );
  });
}
