/** Members as closed meshes whose triangles know their true planes and cylinders. */
import type { Member, MemberOf } from '../../study/members';
import type { Manifold, Workbench } from '../manifold';
import { diagonalOf } from '../measure';
import { boxMesh, cylinderMesh } from '../primitives';
import { transformMesh } from '../transform';
import type { Bounds, FaceSurface, TriangleMesh, Vec3 } from '../types';
import { add, addScaled, distance, dot, perpendiculars, scale } from '../vec3';
import { headingOf } from './measure';
import { planesOf, type HalfSpace } from './planes';

/** Sides of a round end; as fine as those of `cylinderMesh`. */
const END_SIDES = 64;

/** Counter-clockwise corners in z = 0, each with the face of the side that starts at it. */
export function barOutline(bar: MemberOf<'bar'>): { corner: Vec3; face: FaceSurface }[] {
  const { along, length } = headingOf(bar);
  const radius = bar.width / 2;
  return [1, -1].flatMap((sign) => {
    const [x, y] = sign > 0 ? bar.to : bar.from;
    const end: Vec3 = [x, y, 0];
    const ahead = scale(along, sign);
    const left: Vec3 = [-ahead[1], ahead[0], 0];
    const last = addScaled(end, left, radius);
    const side = { corner: last, face: { type: 'plane', point: last, normal: left } as const };
    if (bar.ends === 'square') {
      const face = { type: 'plane', point: end, normal: ahead } as const;
      return [{ corner: addScaled(end, left, -radius), face }, side];
    }
    const face = { type: 'cylinder', point: end, axis: [0, 0, 1], radius } as const;
    const arc = Array.from({ length: END_SIDES }, (_, i) => {
      const angle = (Math.PI * i) / END_SIDES;
      const offset = addScaled(scale(ahead, Math.sin(angle)), left, -Math.cos(angle));
      return { corner: addScaled(end, offset, radius), face };
    });
    return length > 0 ? [...arc, side] : arc;
  });
}

function barMesh(bar: MemberOf<'bar'>, bottom: number, top: number): TriangleMesh {
  const outline = barOutline(bar);
  const count = outline.length;
  const faces: FaceSurface[] = [
    { type: 'plane', point: [0, 0, bottom], normal: [0, 0, -1] },
    { type: 'plane', point: [0, 0, top], normal: [0, 0, 1] },
    ...new Set(outline.map(({ face }) => face)),
  ];
  const [x, y] = scale(add(bar.from, bar.to), 0.5);
  const positions = [...outline.map(({ corner }) => corner), [x, y]].flatMap(([u, v]) =>
    [bottom, top].flatMap((z) => [u, v, z]),
  );
  const triangles = outline.flatMap((_, i) => {
    const [a, b, centre] = [2 * i, 2 * ((i + 1) % count), 2 * count];
    return [centre, b, a, centre + 1, a + 1, b + 1, a, b, b + 1, a, b + 1, a + 1];
  });
  const faceIds = outline.flatMap(({ face }) => [0, 1, faces.indexOf(face), faces.indexOf(face)]);
  return {
    positions: Float64Array.from(positions),
    triangles: Uint32Array.from(triangles),
    faceIds: Int32Array.from(faceIds),
    faces,
  };
}

/** A box that is the half-space as far as `room` reaches. */
function halfSpaceMesh({ normal, offset }: HalfSpace, room: Bounds): TriangleMesh {
  const centre = scale(add(room.min, room.max), 0.5);
  const foot = addScaled(centre, normal, offset - dot(normal, centre));
  const reach = diagonalOf(room);
  const box = boxMesh([-reach, -reach, -reach - distance(foot, centre)], [reach, reach, 0]);
  return transformMesh(box, [...perpendiculars(normal), normal, foot]);
}

/** The member, true within `room`. The bench owns the result. */
export function memberSolid(bench: Workbench, member: Member, room: Bounds): Manifold {
  const margin = 0.05 * diagonalOf(room);
  if (member.type === 'bar')
    return bench.solid(barMesh(member, room.min[2] - margin, room.max[2] + margin));
  if (member.type === 'rod')
    return bench.solid(cylinderMesh(member.from, member.to, member.diameter));
  const within = (planes: readonly HalfSpace[]): Manifold =>
    bench.own(
      bench.library.Manifold.intersection(
        planes.map((plane) => bench.solid(halfSpaceMesh(plane, room))),
      ),
    );
  const { outer, cuts } = planesOf(member);
  return cuts.reduce((rest, cut) => bench.own(rest.subtract(within(cut))), within(outer));
}
