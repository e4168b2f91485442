/**
 * From an optimizer's field to the finished solid:
 *
 *   solid = (smoothed field + pads + keep bodies) within the true envelope, less its islands
 *
 * The surface is offset until this solid, not the field, has the target volume (Li, Lee, Yao and
 * Xie 2022 search the level of the field alone). The result is closed, manifold and outward, also
 * in 32-bit coordinates, and the same input gives the same bytes.
 */
import type { Monitor } from '../context';
import { InputError } from '../errors';
import { combine, withWorkbench } from '../geometry/manifold';
import { volumeOf } from '../geometry/measure';
import type { Part, TriangleMesh } from '../geometry/types';
import { LARGEST_OFFSET, Shape } from './field/shape';
import type { Growth } from './growth';
import { choosePieces, type Pieces } from './pieces';
import { tidyMesh } from './remesh/tidy';
import type { SurfaceRules } from './rules';
import type { GridField, Solid } from './types';
import { uniteFaces } from './unite-faces';

/** Shares of the envelope's volume: what the search aims for, and what it promises. */
const VOLUME_AIM = 2e-4;
const VOLUME_TOLERANCE = 1e-3;
/** A small part is held to this share of its own volume, too. */
const OWN_VOLUME_AIM = 2e-3;
/** In cells. */
const SAME_FACE = 1e-4;
/** A factor on both aims, for a part that is mended. */
const MENDED_AIM = 4;
/** A factor on the aims and the promise, for a preview. */
const ROUGH = 20;
const MAX_TRIALS = 10;
/** How many times less than estimated the volume moves with the offset, when the search allows for it. */
const LAG = { least: 1.3, most: 3 };
const MOST_MENDINGS = { trial: 8, polished: 2 };
const STAGE = 'Smoothing';

interface Trial extends Pieces {
  readonly offset: number;
  readonly volume: number;
}

/** Gives a face to a mesh that has none, so that -1 is left for surface made here. */
function withFaces(mesh: TriangleMesh): TriangleMesh {
  if (mesh.faceIds && mesh.faces) return mesh;
  const faceIds = new Int32Array(mesh.triangles.length / 3);
  return { ...mesh, faceIds, faces: [{ type: 'freeform' }] };
}

function clip(
  surface: TriangleMesh,
  envelope: TriangleMesh,
  keep: TriangleMesh | undefined,
  monitor: Monitor,
): Promise<TriangleMesh> {
  return withWorkbench((bench) => {
    monitor.checkpoint();
    const limit = bench.solid(envelope);
    const material = bench.solid(surface);
    monitor.checkpoint();
    const united = keep ? bench.own(material.add(bench.solid(keep))) : material;
    return bench.mesh(bench.own(limit.intersect(united)));
  });
}

/** Each trial corrects the cheap estimate by the error just seen, so two are usually enough. */
async function searchVolume(
  shape: Shape,
  first: number,
  target: number,
  aim: number,
  attempt: (offset: number) => Promise<Trial>,
): Promise<Trial> {
  let [low, high] = [-LARGEST_OFFSET, LARGEST_OFFSET];
  let trial = await attempt(first);
  let best = trial;
  let gain = 1;
  for (let count = 1; count < MAX_TRIALS && Math.abs(best.volume - target) > aim; count++) {
    if (trial.volume < target) low = trial.offset;
    else high = trial.offset;
    if (high - low < 1e-4) break;
    const next = shape.offsetFor(shape.estimate(trial.offset) + gain * (target - trial.volume));
    const before = trial;
    trial = await attempt(next > low && next < high ? next : (low + high) / 2);
    // Walls that are held at a least thickness do not follow the offset.
    const lag =
      (shape.estimate(trial.offset) - shape.estimate(before.offset)) /
      (trial.volume - before.volume);
    gain = lag > 0 && lag < LAG.least ? 1 : lag > 0 ? Math.min(lag, LAG.most) : LAG.most;
    if (Math.abs(trial.volume - target) < Math.abs(best.volume - target)) best = trial;
  }
  return best;
}

interface Additions {
  /** Whether the volume need only be near its target. */
  readonly rough?: boolean;
  readonly rules?: SurfaceRules;
  readonly growth?: Growth;
  /** Whether they and the pads come on top of the target volume, instead of thinning the rest. */
  readonly onTop?: boolean;
  /** With `onTop`: how far the surface is moved inward. */
  readonly trimMm?: number;
  /** The steps that follow, such as remeshing. They are run here so that the rules see their result. */
  readonly polish?: (solid: Solid) => Promise<Solid>;
}

/** @param targetVolume In mm3. */
export async function finishSolid(
  field: GridField,
  part: Part,
  targetVolume: number,
  monitor: Monitor,
  { rough, rules, growth, onTop, trimMm = 0, polish = async (solid) => solid }: Additions = {},
): Promise<Solid> {
  const { cellSizeMm } = field.grid;
  const envelope = withFaces(part.envelope);
  const aim = Math.min(VOLUME_AIM * part.volumeMm3, OWN_VOLUME_AIM * targetVolume);
  const finished = (surface: TriangleMesh, level: number): Promise<Solid> => {
    const mesh = tidyMesh(uniteFaces(surface, SAME_FACE * cellSizeMm), cellSizeMm, monitor);
    monitor.progress(STAGE, 1);
    return polish({ mesh, volumeMm3: volumeOf(mesh), level });
  };
  if (targetVolume >= part.volumeMm3 - aim) return finished(envelope, field.level);

  monitor.progress(STAGE, 0);
  const bodies = part.keepBodies.map(withFaces);
  const keep = bodies.length > 0 ? await combine('union', bodies) : undefined;
  const shape = new Shape(field, part, keep, targetVolume, monitor, onTop);
  const onGrid = rules?.onGrid(shape.grid, keep, monitor);
  const first =
    Math.max(onTop ? 0 : -Infinity, shape.offsetFor(targetVolume)) -
    Math.min(LARGEST_OFFSET / 2, trimMm / cellSizeMm);
  if (growth) shape.grow(growth);
  let trials = 0;
  const attempt = async (offset: number): Promise<Trial> => {
    monitor.checkpoint();
    monitor.progress(STAGE, 1 - 0.7 / ++trials);
    const cut = await clip(shape.surface(offset, onGrid?.adjust), envelope, keep, monitor);
    monitor.checkpoint();
    const clipped = rules?.trim(cut) ?? cut;
    const empty = clipped.triangles.length === 0;
    const pieces = empty
      ? { mesh: clipped, warnings: [] }
      : choosePieces(clipped, part, cellSizeMm);
    return { ...pieces, offset, volume: volumeOf(pieces.mesh) };
  };
  // Each new offset brings new flaws, so a part that is mended moves it only to keep the promise.
  const slack = aim * (onTop ? Infinity : rough ? ROUGH : onGrid?.mends ? MENDED_AIM : 1);
  const settle = async (offset: number): Promise<Trial> => {
    let best = await searchVolume(shape, offset, targetVolume, slack, attempt);
    if (best.volume <= 0) {
      throw new InputError(
        'empty-design',
        'No material is left in the finished part. Raise the volume fraction or use smaller cells.',
      );
    }
    for (let count = 0; count < MOST_MENDINGS.trial && onGrid?.mend(best.mesh, 'trial'); count++)
      best = await searchVolume(shape, best.offset, targetVolume, slack, attempt);
    return best;
  };
  let best = await settle(first);
  let solid = await finished(best.mesh, shape.level);
  for (
    let count = 0;
    count < MOST_MENDINGS.polished && onGrid?.mend(solid.mesh, 'polished');
    count++
  ) {
    best = await settle(best.offset);
    solid = await finished(best.mesh, shape.level);
  }

  for (const warning of best.warnings) monitor.warn(warning);
  const promised = (rough ? ROUGH : 1) * VOLUME_TOLERANCE * part.volumeMm3;
  if (!onTop && Math.abs(best.volume - targetVolume) > promised) {
    const percent = (volume: number): string => `${((100 * volume) / part.volumeMm3).toFixed(2)}%`;
    monitor.warn(
      `The finished part has ${percent(best.volume)} of the envelope's volume instead of ` +
        `${percent(targetVolume)}: the keep regions, or a piece that joins or leaves the part as a ` +
        'whole, allow nothing nearer. Change the volume fraction a little.',
    );
  }
  return solid;
}
