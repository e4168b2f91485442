/** Picks the surface of a support or a load: by face, by angle, by drawing or with a brush. */
import { CopyPlus } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { Plane, Sphere, Vector3 } from 'three';
import { create } from 'zustand';
import { regionItems } from '../../../core/study/shapes';
import { ATTACHMENTS } from '../../editing/attachments';
import { LOAD_TITLES, placedAt } from '../../editing/loads';
import { highlightOf } from '../../editing/patch';
import {
  similarBores,
  facesAt,
  trianglesByAngle,
  trianglesOfFaces,
  trianglesUnderBrush,
} from '../../editing/picking';
import { faceOf, pickMore, placeOn, type Candidate } from '../../editing/placing';
import type { PickAction } from '../../editing/regions';
import { spotShape } from '../../editing/spots';
import { plural } from '../../editing/units';
import { Button, NumberInput, Segmented, Slider, useUnits } from '../../kit';
import { currentSelection, transact, useSelection, useStudy } from '../../state/document';
import { setTool, useView } from '../../state/view';
import {
  Facets,
  roundLength,
  ToolBar,
  usePalette,
  usePointerTool,
  useStage,
  type Drag,
  type Hit,
  type Pointer,
} from '../../viewport';
import { bodyIndexOf, ShapeSketch } from '../bodies/scene';

type Mode = (typeof MODES)[number]['value'];

const usePickSettings = create(() => ({ mode: 'face' as Mode, degrees: 20, brushPx: 18 }));

const MODES = [
  { value: 'face', label: 'Face', detail: 'A whole face or bore with one click' },
  {
    value: 'angle',
    label: 'Angle',
    detail: 'Spreads until the surface bends by more than an angle',
  },
  { value: 'circle', label: 'Circle', detail: 'Part of a face: drag from the centre outward' },
  { value: 'rectangle', label: 'Rectangle', detail: 'Part of a face: drag from corner to corner' },
  { value: 'paint', label: 'Paint', detail: 'Drag over the triangles to add' },
  { value: 'erase', label: 'Erase', detail: 'Drag over painted triangles to take them out' },
] as const;

const PROMPTS: Record<string, string> = {
  support: 'Click the faces that are held.',
  bearing: 'Click the bore that the pin sits in.',
};

const DRAG_PROMPTS: Partial<Record<Mode, string>> = {
  circle: 'Drag from the centre outward.',
  rectangle: 'Drag from corner to corner.',
  paint: 'Drag over the surface.',
  erase: 'Drag over painted triangles.',
};

function commit(tool: string, candidate: Candidate, how: PickAction): void {
  const selection = currentSelection();
  const editing =
    selection.kind === 'support' || selection.kind === 'load' || selection.kind in ATTACHMENTS;
  const title = LOAD_TITLES[tool] ?? ATTACHMENTS[tool]?.title;
  if (!editing && (!title || how === 'remove')) return;
  const body = bodyIndexOf(candidate.hit.id)!;
  transact(editing ? 'Pick faces' : `Add ${title.toLowerCase()}`, (draft) =>
    editing
      ? pickMore(draft, selection, body, candidate, how)
      : placeOn(draft, tool, body, candidate, useView.getState().loadCase),
  );
  if (!title && currentSelection().kind === 'study') setTool();
}

/** Offers the rest of the bolt pattern that the last pick belongs to. */
function SimilarBores({ tool, picked }: { tool: string; picked: Candidate }): ReactNode {
  const study = useStudy();
  const condition = placedAt(study, useSelection());
  const { hit, faces = [] } = picked;
  const bores = useMemo(() => similarBores(hit.mesh, faces[0]), [hit, faces]);
  const body = study.bodies[bodyIndexOf(hit.id)!]?.name;
  const held = regionItems(condition?.on ?? []).flatMap((item) =>
    item.type === 'faces' && item.body === body ? item.faces : [],
  );
  const missing = bores.filter(([face]) => !held.includes(face));
  if (missing.length === 0 || !held.includes(faces[0])) return null;
  return (
    <Button
      icon={CopyPlus}
      onClick={() => commit(tool, { ...picked, faces: missing.flat() }, 'add')}
    >
      Add {plural(missing.length, 'similar bore')}
    </Button>
  );
}

export function PickTool({ tool }: { tool: string }): ReactNode {
  const stage = useStage();
  const { accent } = usePalette();
  const { mode, degrees, brushPx } = usePickSettings();
  const started = placedAt(useStudy(), useSelection()) !== undefined;
  const [candidate, setCandidate] = useState<Candidate>();
  const [last, setLast] = useState<Candidate>();
  const units = useUnits();
  const brushing = mode === 'paint' || mode === 'erase';
  const drawing = mode === 'circle' || mode === 'rectangle' ? mode : undefined;

  function candidateAt({ hit }: Pointer): Candidate | undefined {
    if (!hit || drawing || bodyIndexOf(hit.id) === undefined) return undefined;
    const { mesh, triangle, matrix } = hit;
    if (brushing) {
      const brush = new Sphere(hit.point.clone(), brushPx * stage.pixelSize(hit.point));
      return {
        hit,
        triangles: trianglesUnderBrush(mesh, triangle, brush.applyMatrix4(matrix.clone().invert())),
      };
    }
    const unchanged =
      candidate?.hit.id === hit.id &&
      candidate.hit.mesh === mesh &&
      candidate.triangles.includes(triangle);
    if (unchanged) return candidate;
    const faces = mode === 'face' ? facesAt(mesh, triangle) : [];
    if (faces.length > 0) return { hit, faces, triangles: trianglesOfFaces(mesh, faces) };
    return { hit, triangles: trianglesByAngle(mesh, triangle, degrees) };
  }

  function draw(kind: 'circle' | 'rectangle', hit: Hit): Drag {
    const { point: from, normal } = hit;
    const plane = new Plane().setFromNormalAndCoplanarPoint(normal, from);
    const step = roundLength(8 * stage.pixelSize(from), units);
    const stroke = { from, normal, step, flat: faceOf(hit)?.type === 'plane' };
    const spot = (to: Vector3): Candidate => ({
      hit,
      triangles: [hit.triangle],
      shape: spotShape(kind, { ...stroke, to }),
    });
    // A plain click gives a small spot.
    let drawn = spot(from.clone().addScaledVector(stage.rig.right.add(stage.rig.up), 2 * step));
    return {
      move({ ray }) {
        const to = ray.intersectPlane(plane, new Vector3());
        if (to) setCandidate((drawn = spot(to)));
      },
      end() {
        commit(tool, drawn, 'add');
        setCandidate(undefined);
      },
    };
  }

  usePointerTool({
    cursor: brushing || drawing ? 'crosshair' : 'pointer',
    hover: (pointer) => setCandidate(pointer && candidateAt(pointer)),
    click(pointer) {
      const picked = candidateAt(pointer);
      if (picked) commit(tool, picked, 'toggle');
      setLast(picked);
      setCandidate(undefined);
    },
    drag(pointer) {
      if (drawing && pointer.hit) return draw(drawing, pointer.hit);
      const first = brushing ? candidateAt(pointer) : undefined;
      if (!first) return undefined;
      const stroke = new Set(first.triangles);
      return {
        move(next) {
          if (next.hit?.id !== first.hit.id) return;
          for (const triangle of candidateAt(next)!.triangles) stroke.add(triangle);
          setCandidate({ hit: first.hit, triangles: [...stroke] });
        },
        end() {
          commit(
            tool,
            { hit: first.hit, triangles: [...stroke] },
            mode === 'erase' ? 'remove' : 'add',
          );
          setCandidate(undefined);
        },
      };
    },
  });

  const highlight = useMemo(
    () => candidate && !candidate.shape && highlightOf(candidate.hit.mesh, candidate.triangles),
    [candidate],
  );
  const prompt = started
    ? 'Click more faces, or one again to drop it.'
    : (PROMPTS[tool] ?? ATTACHMENTS[tool]?.prompt ?? 'Click the faces that are loaded.');
  return (
    <>
      {highlight && (
        <Facets
          mesh={highlight}
          matrix={candidate?.hit.matrix}
          color={accent}
          opacity={0.6}
          decal={3}
        />
      )}
      {candidate?.shape && <ShapeSketch shape={candidate.shape} color={accent} opacity={0.6} />}
      <ToolBar>
        <span className="tool-prompt">{DRAG_PROMPTS[mode] ?? prompt}</span>
        <Segmented
          label="Pick by"
          value={mode}
          options={MODES}
          onChange={(next) => usePickSettings.setState({ mode: next })}
        />
        {mode === 'angle' && (
          <NumberInput
            label="Largest bend"
            quantity="angle"
            min={0}
            max={180}
            value={degrees}
            onChange={(next) => usePickSettings.setState({ degrees: next })}
          />
        )}
        {brushing && (
          <Slider
            label="Brush size"
            min={2}
            max={80}
            step={1}
            value={brushPx}
            onInput={(next) => usePickSettings.setState({ brushPx: next })}
          />
        )}
        {last?.faces && <SimilarBores tool={tool} picked={last} />}
        <Button look={started ? 'primary' : 'plain'} onClick={() => setTool()}>
          {started ? 'Done' : 'Cancel'}
        </Button>
      </ToolBar>
    </>
  );
}
