/** Decides which pieces of a smoothed design belong to the part, and what to say about the rest. */
import { Bvh } from '../geometry/bvh';
import { shellsOf } from '../geometry/edges';
import { coneVolume } from '../geometry/measure';
import { filterTriangles } from '../geometry/mesh-parts';
import { patchesOf } from '../geometry/patches';
import type { Part, TriangleMesh, Vec3 } from '../geometry/types';
import { add, pointAt, scale } from '../geometry/vec3';
import { patchMesh } from './field/keep';

/** Points tried on each patch or keep body. */
const SAMPLES = 400;

export interface Pieces {
  readonly mesh: TriangleMesh;
  readonly warnings: string[];
}

/** Corners and centres of triangles, evenly through the list. */
function samplePoints({ positions, triangles }: TriangleMesh): Vec3[] {
  const points: Vec3[] = [];
  const step = 3 * Math.ceil(triangles.length / 3 / SAMPLES);
  for (let at = 0; at < triangles.length; at += step) {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(positions, triangles[at + corner]));
    points.push(a, b, c, scale(add(a, add(b, c)), 1 / 3));
  }
  return points;
}

const listed = (labels: string[]): string =>
  labels.length > 4 ? `${labels.slice(0, 3).join(', ')} and others` : labels.join(', ');

/**
 * Keeps the largest piece and those that bear a load or hold a keep body, with their cavities.
 * Cavities smaller than two cells are below what the analysis saw, and are filled.
 */
export function choosePieces(mesh: TriangleMesh, part: Part, cellSizeMm: number): Pieces {
  const { shellOf, count } = shellsOf(mesh);
  const volumes = new Float64Array(count);
  const anyVertex = new Int32Array(count);
  shellOf.forEach((shell, t) => {
    volumes[shell] += coneVolume(mesh, t);
    anyVertex[shell] = mesh.triangles[3 * t];
  });
  const bvh = new Bvh(mesh);
  const solidCount = volumes.filter((volume) => volume > 0).length;
  const touched = (surface: TriangleMesh, buried: boolean = false): number[] => {
    const shells = new Set<number>();
    for (const point of samplePoints(surface)) {
      const hit = bvh.nearest(point, buried && bvh.contains(point) ? Infinity : 0.05 * cellSizeMm);
      if (hit && volumes[shellOf[hit.triangle]] > 0) shells.add(shellOf[hit.triangle]);
      if (shells.size === solidCount) break;
    }
    return [...shells];
  };
  const largest = volumes.reduce((best, v, shell) => (v > volumes[best] ? shell : best), 0);
  // A thin strut can end between the few points of a large flat region.
  const endsOn = (surface: TriangleMesh): boolean => {
    const region = new Bvh(surface);
    const isNear = (t: number): boolean =>
      !!region.nearest(pointAt(mesh.positions, mesh.triangles[3 * t]), 0.05 * cellSizeMm);
    return shellOf.some((shell, t) => shell === largest && isNear(t));
  };
  const anchors = patchesOf(part).map((patch) => {
    const surface = patchMesh(patch);
    const on = touched(surface);
    if (patch.cornersPerItem === 3 && !on.includes(largest) && endsOn(surface)) on.push(largest);
    return { ...patch, on };
  });
  const supports = anchors.filter(({ role }) => role === 'support');
  const loads = anchors.filter(({ role }) => role === 'load');
  const held = new Set(supports.flatMap(({ on }) => on));

  const kept = new Set([largest]);
  const bodyLoaded = part.loadPatches.some((patches) => patches.includes(undefined));
  if (bodyLoaded && loads.length === 0) for (const shell of held) kept.add(shell);
  const broken: string[] = [];
  for (const { label, on, keepDepthMm } of loads) {
    const carried = on.filter((shell) => held.has(shell));
    if (carried.length === 0 && (on.length === 0 || supports.length > 0)) broken.push(label);
    // Without a pad, a crumb on the loaded face is an island like any other.
    for (const shell of carried.length > 0 && keepDepthMm === 0 ? carried : on) kept.add(shell);
    if (keepDepthMm > 0 && carried.length > 0 && carried.length < on.length) broken.push(label);
  }
  if (count > 1) {
    for (const body of part.keepBodies) for (const shell of touched(body, true)) kept.add(shell);
  }

  const warnings: string[] = [];
  if (broken.length > 0) {
    warnings.push(
      `The load path is broken: the finished part does not join ${listed(broken)} to any support. ` +
        'Raise the volume fraction, use smaller cells, or keep material under the load.',
    );
  } else if (kept.size > 1) {
    warnings.push(
      `The finished part is in ${kept.size} separate pieces, since no load passes between them. ` +
        'Add a load case or a keep body that joins them if it must be one.',
    );
  }
  const unused = supports.filter(({ on }) => !on.some((shell) => kept.has(shell)));
  if (unused.length > 0) {
    warnings.push(
      `The finished part does not reach ${listed(unused.map(({ label }) => label))}, which the ` +
        'design did not need. Raise the volume fraction, or join it with a keep body.',
    );
  }

  const cavities = [...volumes.keys()].filter((shell) => volumes[shell] < -2 * cellSizeMm ** 3);
  if (cavities.length > 0) {
    const outer = new Bvh(filterTriangles(mesh, (t) => kept.has(shellOf[t])));
    for (const shell of cavities) {
      if (outer.contains(pointAt(mesh.positions, anyVertex[shell]))) kept.add(shell);
    }
  }
  return {
    mesh: kept.size >= count ? mesh : filterTriangles(mesh, (t) => kept.has(shellOf[t])),
    warnings,
  };
}
