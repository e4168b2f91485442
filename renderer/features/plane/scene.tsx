/** The plane of a 2D study in the viewport, and looking at it face on. */
import { useEffect, useMemo, type ReactNode } from 'react';
import { Box3, Vector3 } from 'three';
import { usePlacedBodies } from '../../state/bodies';
import { useStudy } from '../../state/document';
import { useActiveRun } from '../../state/runs';
import { useStep } from '../../state/view';
import { Facets, Label, Lines, rig, stages, useBounds, usePalette } from '../../viewport';
import { shownView, useResultView } from '../results/state';

/** The plane that the study lies in, and the axis of a body of revolution. */
export function SectionPlane(): ReactNode {
  const { bodies, mesh } = useStudy();
  const placed = usePlacedBodies(bodies);
  const { accent } = usePalette();
  const formulation = mesh?.formulation;
  const drawn = useMemo(() => {
    const box = new Box3();
    for (const { body, surface, matrix } of placed) {
      if (surface && body.role !== 'avoid') box.union(surface.bounds.clone().applyMatrix4(matrix));
    }
    if (!formulation || box.isEmpty()) return undefined;
    const ring = formulation === 'axisymmetric';
    const z =
      ring && box.min.x < 0 && box.min.z <= 0 && box.max.z >= 0 ? 0 : (box.min.z + box.max.z) / 2;
    const { min, max } = box.expandByScalar(0.04 * box.getSize(new Vector3()).length());
    const left = ring ? 0 : min.x;
    const positions = Float32Array.of(
      left,
      min.y,
      z,
      max.x,
      min.y,
      z,
      max.x,
      max.y,
      z,
      left,
      max.y,
      z,
    );
    const axis = ring ? Float32Array.of(0, min.y, z, 0, max.y, z) : undefined;
    return {
      plane: { positions, triangles: Uint32Array.of(0, 1, 2, 0, 2, 3) },
      axis,
      top: [0, max.y, z] as const,
    };
  }, [placed, formulation]);
  if (!drawn) return null;
  return (
    <>
      <Facets mesh={drawn.plane} color={accent} opacity={0.14} through />
      {drawn.axis && <Lines ends={drawn.axis} color={accent} />}
      {drawn.axis && (
        <Label at={drawn.top} color="var(--accent)">
          Axis
        </Label>
      )}
    </>
  );
}

/** Turns the camera to face the plane wherever a flat picture is shown, and back afterwards. */
export function FaceOn(): null {
  const ofStudy = useStudy().mesh?.formulation;
  const run = useActiveRun();
  const step = useStep();
  useResultView((view) => view.viewId);
  const flatView = run && ['cells', 'section', 'front-design'].includes(shownView(run)?.id ?? '');
  const flat = Boolean(
    step === 'run' ? ofStudy : flatView && (run.summary ? run.summary.formulation : ofStudy),
  );
  useEffect(() => {
    if (!flat) return undefined;
    const before = rig.back;
    const look = (direction: Vector3): void => {
      rig.lookFrom(direction);
      rig.framed = false;
    };
    look(new Vector3(0, 0, 1));
    return () => look(before);
  }, [flat]);
  // A section replaces a whole body, or another run's; a design that is thinning out does not count.
  const scale = Math.round(4 * Math.log2(useBounds().getSize(new Vector3()).length()));
  const shown = flat && `${step} ${run?.id} ${step === 'run' ? scale : run?.state}`;
  useEffect(() => {
    if (shown) stages[0]?.fit();
  }, [shown]);
  return null;
}
