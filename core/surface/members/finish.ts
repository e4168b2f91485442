/**
 * From members to the finished solid, with no contouring:
 *
 *   solid = (true members + pads + keep bodies) within the true envelope, less its islands
 *
 * All cross-sections are scaled by one factor until this solid has the target volume. Every
 * triangle knows its plane or cylinder, so the STEP writer gives those as they are.
 */
import type { Monitor } from '../../context';
import { InputError } from '../../errors';
import { bvhOf } from '../../geometry/bvh';
import { findFaces } from '../../geometry/faces';
import { withWorkbench, type Manifold, type Workbench } from '../../geometry/manifold';
import { boundsOf, grown, volumeOf } from '../../geometry/measure';
import { chosenMembers, shortened, thickened, whole } from '../../geometry/members/change';
import { distanceFieldOf } from '../../geometry/members/measure';
import { samplesIn } from '../../geometry/members/samples';
import { barOutline, memberSolid } from '../../geometry/members/solid';
import { transformMesh } from '../../geometry/transform';
import type { Part, Patch, TriangleMesh } from '../../geometry/types';
import { shown } from '../../study/findings';
import type { Member } from '../../study/members';
import { patchesOf } from '../../geometry/patches';
import { choosePieces, type Pieces } from '../pieces';
import { tidyMesh } from '../remesh/tidy';
import type { Solid } from '../types';
import { uniteFaces } from '../unite-faces';
import { padSolids } from './pads';

/** Shares of the target volume: what the search aims for, and past which it warns. */
const VOLUME = { aim: 5e-4, tolerance: 5e-3 };
const FACTOR = { least: 0.2, most: 5 };
const MOST_TRIALS = 10;
/** In cells. */
const SAME_FACE = 1e-4;
/** Points in each member that decide whether it adds anything to the part. */
const SAMPLES = 5000;
const RING_SIDES = 160;
/** In cells: how far the outline of a ring may leave a bar's round end. */
const RING_CHORD = 0.01;
const STAGE = 'Uniting the components';

/** Where members are finished. */
export interface Site {
  readonly part: Part;
  /** The regions under which material stays; those of `part` by default. */
  readonly pads?: readonly Patch[];
  readonly cellSizeMm: number;
  /** Of an axisymmetric study, whose bars are turned about y. */
  readonly revolved?: boolean;
  /** No member is thinned to less. */
  readonly leastThicknessMm?: number;
}

/** Bars are united in their plane, where that is cheap, and turned about y as one outline. */
function rings(bench: Workbench, members: readonly Member[], cellSizeMm: number): Manifold {
  const outlines = members.map((member) => {
    if (member.type !== 'bar') throw new Error('Only bars can be turned about an axis.');
    return barOutline(member).map(({ corner: [x, y] }): [number, number] => [x, y]);
  });
  const section = bench.own(new bench.library.CrossSection(outlines, 'Positive'));
  const aboutZ = bench.own(
    bench.own(section.simplify(RING_CHORD * cellSizeMm)).revolve(RING_SIDES),
  );
  if (aboutZ.isEmpty()) return aboutZ;
  const mesh = findFaces(bench.mesh(aboutZ));
  return bench.solid(
    transformMesh(mesh, [
      [1, 0, 0],
      [0, 0, -1],
      [0, 1, 0],
      [0, 0, 0],
    ]),
  );
}

/** Pads and keep bodies as one mesh; undefined if there are none. */
function keptMaterial(site: Site, envelope: TriangleMesh): Promise<TriangleMesh | undefined> {
  const { part, pads = patchesOf(part), cellSizeMm } = site;
  return withWorkbench((bench) => {
    const distinct = pads.filter((pad, p) =>
      pads.slice(0, p).every((o) => o.corners !== pad.corners || o.keepDepthMm < pad.keepDepthMm),
    );
    const solids = [
      ...part.keepBodies.map((body) => bench.solid(body.faces ? body : findFaces(body))),
      ...distinct.flatMap((pad) => padSolids(bench, pad, envelope, cellSizeMm)),
    ];
    if (solids.length === 0) return undefined;
    return bench.mesh(bench.own(bench.library.Manifold.union(solids)));
  });
}

class Uniter {
  constructor(
    private readonly site: Site,
    private readonly envelope: TriangleMesh,
    private readonly kept: TriangleMesh | undefined,
    private readonly monitor: Monitor,
  ) {}

  unite(members: readonly Member[]): Promise<Pieces> {
    return withWorkbench((bench) => {
      this.monitor.checkpoint();
      const limit = bench.solid(this.envelope);
      const solids = this.site.revolved
        ? [rings(bench, members, this.site.cellSizeMm)]
        : members.map((member, m) => this.solidOf(bench, member, m / members.length));
      if (this.kept) solids.push(bench.solid(this.kept));
      const united = bench.own(bench.library.Manifold.union(solids));
      const mesh = bench.mesh(bench.own(limit.intersect(united)));
      if (mesh.triangles.length > 0)
        return choosePieces(mesh, this.site.part, this.site.cellSizeMm);
      throw new InputError(
        'empty-design',
        'No component lies inside the part. Move them into it, or raise the volume fraction.',
      );
    });
  }

  private solidOf(bench: Workbench, member: Member, rank: number): Manifold {
    // Bars that all ended in one plane would cut each other's ends into thousands of pieces.
    const room = grown(boundsOf(this.envelope.positions), rank * this.site.cellSizeMm);
    return memberSolid(bench, member, room);
  }
}

/** False for each member that has no point in `space` that the kept material and the others lack. */
function needed(members: readonly Member[], space: TriangleMesh, kept?: TriangleMesh): boolean[] {
  const fields = members.map(distanceFieldOf);
  const room = boundsOf(space.positions);
  const stays = members.map(() => true);
  for (let m = members.length - 1; m >= 0; m--) {
    stays[m] =
      members[m].locked ||
      samplesIn(members[m], SAMPLES, room).points.some(
        (point) =>
          fields.every((field, o) => o === m || !stays[o] || field(...point) > 0) &&
          bvhOf(space).contains(point) &&
          !(kept && bvhOf(kept).contains(point)),
      );
  }
  return stays;
}

interface Trial extends Pieces {
  readonly members: Member[];
  readonly logFactor: number;
  /** The logarithm of its volume over the target. */
  readonly miss: number;
}

/** By secants in logarithms, where volume against thickness is nearly straight. */
async function searchFactor(attempt: (logFactor: number) => Promise<Trial>): Promise<Trial> {
  let [low, high] = [Math.log(FACTOR.least), Math.log(FACTOR.most)];
  let trial = await attempt(0);
  let [best, slope] = [trial, 1.2];
  for (let count = 1; count < MOST_TRIALS && Math.abs(best.miss) > VOLUME.aim; count++) {
    if (trial.miss < 0) low = trial.logFactor;
    else high = trial.logFactor;
    const next = trial.logFactor - trial.miss / slope;
    const before = trial;
    trial = await attempt(next > low && next < high ? next : (low + high) / 2);
    if (trial.miss === before.miss) break;
    slope = Math.max(0.02, (trial.miss - before.miss) / (trial.logFactor - before.logFactor));
    if (Math.abs(trial.miss) < Math.abs(best.miss)) best = trial;
  }
  return best;
}

/**
 * The solid's `components` are the members as they are in it: sized, and without those that add nothing.
 * @param targetVolume In mm3. Without one, the members are united just as they are, and all are listed.
 */
export async function finishMembers(
  members: readonly Member[],
  site: Site,
  targetVolume: number | undefined,
  monitor: Monitor,
): Promise<Solid> {
  const { part, cellSizeMm, leastThicknessMm } = site;
  monitor.progress(STAGE, 0);
  const envelope = part.envelope.faces ? part.envelope : findFaces(part.envelope);
  const kept = await keptMaterial(site, envelope);
  const uniter = new Uniter(site, envelope, kept, monitor);
  let trials = 0;
  const best = await searchFactor(async (logFactor) => {
    monitor.progress(STAGE, 1 - 0.8 / ++trials);
    const sized = members.map((member) =>
      thickened(whole(member), Math.exp(logFactor), leastThicknessMm),
    );
    const pieces = await uniter.unite(sized);
    const miss = targetVolume ? Math.log(volumeOf(pieces.mesh) / targetVolume) : 0;
    return { ...pieces, members: sized, logFactor, miss };
  });
  for (const warning of best.warnings) monitor.warn(warning);
  if (targetVolume && Math.abs(best.miss) > VOLUME.tolerance) {
    const percent = (volume: number): string => `${shown((100 * volume) / part.volumeMm3)}%`;
    monitor.warn(
      `The finished part has ${percent(volumeOf(best.mesh))} of the envelope's volume instead of ` +
        `${percent(targetVolume)}: its components cannot be made that much ` +
        `${best.miss > 0 ? 'thinner. Start from fewer' : 'thicker. Start from more'} of them.`,
    );
  }
  const components = targetVolume
    ? chosenMembers(best.members, needed(best.members, best.mesh, kept)).map((member) =>
        shortened(member, boundsOf(envelope.positions)),
      )
    : best.members;
  const mesh = tidyMesh(uniteFaces(best.mesh, SAME_FACE * cellSizeMm), cellSizeMm, monitor);
  monitor.progress(STAGE, 1);
  return { mesh, volumeMm3: volumeOf(mesh), level: 0.5, components, union: mesh };
}
