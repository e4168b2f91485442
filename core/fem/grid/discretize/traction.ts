/** How each kind of load is spread over its patch, so that its resultant is exactly the one given. */
import { InputError } from '../../../errors';
import { addOuter, eigen3 } from '../../../geometry/eigen3';
import type { Vec3 } from '../../../geometry/types';
import { addScaled, cross, dot, norm, normalize, scale, subtract } from '../../../geometry/vec3';
import type { Load } from '../../../study/loads';

export type SurfaceLoad = Exclude<Load, { type: 'acceleration' }>;

/** Force per unit weight at a point with an outward normal. */
export type Traction = (point: Vec3, normal: Vec3) => Vec3;

/** Visits a patch's quadrature points, in mm; weights are areas, lengths, or 1 for points. */
export type Sampler = (visit: (point: Vec3, weight: number, normal: Vec3) => void) => void;

/** Load cases often share a region. */
const centroids = new WeakMap<Sampler, { centroid: Vec3; size: number }>();

function centroidOf(sample: Sampler): { centroid: Vec3; size: number } {
  if (centroids.has(sample)) return centroids.get(sample)!;
  let size = 0;
  let sum: Vec3 = [0, 0, 0];
  sample((point, weight) => {
    size += weight;
    sum = addScaled(sum, point, weight);
  });
  centroids.set(sample, { centroid: scale(sum, 1 / size), size });
  return centroids.get(sample)!;
}

/** t = w x r about the centroid, where J w = M for the patch's inertia J. It has no net force. */
function momentTraction(moment: Vec3, sample: Sampler, label: string): Traction {
  const { centroid, size } = centroidOf(sample);
  const spread = new Float64Array(9);
  sample((point, weight) => addOuter(spread, subtract(point, centroid), weight));
  const trace = spread[0] + spread[4] + spread[8];
  let turn: Vec3 = [0, 0, 0];
  for (const { value, vector } of eigen3(spread)) {
    const share = dot(moment, vector);
    const inertia = trace - value;
    if (inertia > 1e-10 * trace + 1e-20 * size * dot(centroid, centroid)) {
      turn = addScaled(turn, vector, share / inertia);
    } else if (Math.abs(share) > 1e-6 * norm(moment)) {
      throw new InputError(
        'moment-without-lever',
        `${label} is a moment on a point, or about the line that it acts on, so it has no lever. Put it on an area.`,
      );
    }
  }
  return (point) => cross(turn, subtract(point, centroid));
}

/**
 * Pressure that varies as the cosine of the angle from the force, on the side that the pin pushes.
 * What pressure cannot carry, such as a component along the bore, is spread by the same cosine.
 */
function bearingTraction(force: Vec3, sample: Sampler, label: string): Traction {
  if (norm(force) === 0) return () => force;
  const direction = normalize(force);
  const cosine = (normal: Vec3): number => Math.max(0, -dot(normal, direction));
  let [area, contact] = [0, 0];
  let pushed: Vec3 = [0, 0, 0];
  sample((_, weight, normal) => {
    area += weight;
    contact += weight * cosine(normal);
    pushed = addScaled(pushed, normal, -weight * cosine(normal));
  });
  if (contact < 0.02 * area) {
    throw new InputError(
      'bearing-without-contact',
      `${label} is a bearing load, but no side of its region faces the pin. Pick the whole bore and point the force across it, or use a force.`,
    );
  }
  const peak = dot(force, pushed) / dot(pushed, pushed);
  const rest = scale(addScaled(force, pushed, -peak), 1 / contact);
  return (_, normal) => scale(addScaled(rest, normal, -peak), cosine(normal));
}

/** @param isArea False for a patch of lines or points. */
export function tractionOf(
  load: SurfaceLoad,
  sample: Sampler,
  isArea: boolean,
  label: string,
): Traction {
  if (load.type === 'moment') return momentTraction(load.moment, sample, label);
  if (load.type === 'force') {
    const uniform = scale(load.force, 1 / centroidOf(sample).size);
    return () => uniform;
  }
  if (!isArea) {
    throw new InputError(
      'load-needs-area',
      `${label} is a ${load.type} load, but its region meets the part only in lines or points. Put it on an area.`,
    );
  }
  if (load.type === 'bearing') return bearingTraction(load.force, sample, label);
  return (_, normal) => scale(normal, -load.pressure);
}
