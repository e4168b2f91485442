/** Turns a piece of a body's surface into a support, a load or an attachment, or adds it to one. */
import { Vector3 } from 'three';
import type { FaceSurface } from '../../core/geometry/types';
import type { Study } from '../../core/study/schema';
import type { Shape } from '../../core/study/shapes';
import type { Hit } from '../viewport/pickable';
import { addAttachment } from './attachments';
import { freshName, type Selection } from './history';
import {
  addCondition,
  addToRegion,
  CONDITIONS,
  downward,
  pickInto,
  startingDirection,
} from './loads';
import { cornersOf, measurePatch, patchOf } from './patch';
import { pickOf, type Pick, type PickAction } from './regions';

export interface Candidate {
  readonly hit: Hit;
  readonly triangles: number[];
  /** Set when whole faces are meant. */
  readonly faces?: number[];
  /** Set when only what lies inside it is meant. */
  readonly shape?: Shape;
}

export const faceOf = ({ mesh: { source }, triangle }: Hit): FaceSurface | undefined =>
  source.faces?.[source.faceIds?.[triangle] ?? -1];

function boreAxisOf(hit: Hit): Vector3 | undefined {
  const face = faceOf(hit);
  return face?.type === 'cylinder'
    ? new Vector3(...face.axis).transformDirection(hit.matrix)
    : undefined;
}

/** A pick goes by its body's name, so a body without one gets one. */
function pickIn(study: Study, body: number, { triangles, faces }: Candidate): Pick {
  const name = (study.bodies[body].name ??= freshName(`Body ${body + 1}`, study.bodies));
  return faces ? pickOf('faces', name, faces) : pickOf('triangles', name, triangles);
}

/** @param kind One of `CONDITIONS` or of `ATTACHMENTS`. */
export function placeOn(
  study: Study,
  kind: string,
  body: number,
  candidate: Candidate,
  loadCase: number,
): Selection {
  const { hit, triangles, shape } = candidate;
  const on = shape ?? pickIn(study, body, candidate);
  const type = CONDITIONS.find((condition) => condition === kind);
  const { normal } = measurePatch(patchOf(cornersOf(hit.mesh, triangles, hit.matrix)));
  const push = startingDirection(type ?? 'force', normal, type && boreAxisOf(hit));
  if (study.mesh?.formulation && type === 'moment') push.set(0, 0, 1);
  else if (study.mesh?.formulation && push.z !== 0) push.copy(downward(study));
  return type
    ? addCondition(study, type, on, push, loadCase)
    : addAttachment(study, kind, on, push);
}

export function pickMore(
  study: Study,
  selection: Selection,
  body: number,
  candidate: Candidate,
  how: PickAction,
): Selection {
  if (candidate.shape) return addToRegion(study, selection, candidate.shape);
  return pickInto(study, selection, pickIn(study, body, candidate), how);
}
