/**
 * Brings the finished part's stress within the goal. The optimizer knows the stress at the centres of
 * its cells; the true surface has necks and notches finer than those. Each is thickened where it is,
 * which costs far less material than a lower aim for the whole design.
 */
import type { Model } from '../fem/model';
import type { Vec3 } from '../geometry/types';
import { distance, pointAt } from '../geometry/vec3';
import { STRESS_SHARES } from '../optimize/responses/stress-shares';
import type { Checkpoint } from '../optimize/result';
import { isStress, objectiveOf } from '../study/goal';
import { planGrowth, type StressPoints } from '../surface/growth';
import type { Finisher } from './problem';
import type { StoredDesign } from './types';

/** Growth aims at this share of the allowed stress, so that a point just under it stays under. */
const AIM = 0.87;
/** It goes on until the peak is under this share, since cells read the stress in a notch a little low. */
const ENOUGH = 0.94;
const MOST_ROUNDS = 7;
/** When stress is the objective, each round tries for this share of the last peak. */
const EASING = { share: 0.9, rounds: 3 };
/** A round that lowers the peak by a smaller share has failed. */
const GAIN = 0.015;
const MOST_FAILURES = 2;

/** The highest stress that the goal's limits allow, in MPa. */
function allowedStress({ study, material }: Finisher): number {
  const { stress = Infinity, safetyFactor } = study.goal?.limits ?? {};
  return Math.min(
    stress,
    safetyFactor ? (material.yieldStrength ?? Infinity) / safetyFactor : stress,
  );
}

function peakOf({ positions, stress }: StressPoints): { value: number; at: Vec3 } {
  const v = stress.reduce((top, value, at) => (value > stress[top] ? at : top), 0);
  return { value: stress[v], at: pointAt(positions, v) };
}

/** The best of the attempts, each of which finishes and verifies the design with more growth. */
export async function reinforce<T extends { readonly sound?: StressPoints }>(
  problem: Finisher,
  design: StoredDesign,
  attempt: (design: StoredDesign) => Promise<T>,
): Promise<T> {
  const allowed = allowedStress(problem);
  const eases = isStress(objectiveOf(problem.study.goal).name);
  const h = problem.model.elementSizeMm;
  let last = await attempt(design);
  let best = last;
  let bumps: number[] = [];
  for (let round = 1, failures = 0; round <= MOST_ROUNDS && last.sound && best.sound; round++) {
    const [before, least] = [peakOf(last.sound), peakOf(best.sound).value];
    if (least <= ENOUGH * allowed && !(eases && round <= EASING.rounds)) break;
    const aim = AIM * (least > ENOUGH * allowed ? allowed : EASING.share * least);
    bumps = bumps.concat(planGrowth(last.sound, aim, h));
    last = await attempt({ ...design, growth: Float32Array.from(bumps) });
    if (!last.sound) break;
    const now = peakOf(last.sound);
    if (now.value < least) best = last;
    // Growth does not help at that place, or keeps making new peaks.
    const stuck = now.value > (1 - GAIN) * before.value && distance(now.at, before.at) < 2 * h;
    failures = now.value < (1 - GAIN) * least ? 0 : failures + 1;
    if (stuck || failures === MOST_FAILURES) break;
  }
  return best;
}

/** A point where the finished part's stress is `factor` times what it should be. */
export interface HotSpot {
  readonly at: Vec3;
  readonly factor: number;
}

/** In cells: a hot spot bears fully on the elements within the first distance, and on none past the second. */
const REACH = { full: 1.3, none: 3 };
const MOST_FACTOR = 1.6;

/** The overloaded places that growth has not cured, such as a sharp inner corner of the envelope. */
export function hotSpots(problem: Finisher, { positions, stress }: StressPoints): HotSpot[] {
  const allowed = allowedStress(problem);
  const overloaded = [...stress.keys()].filter((v) => stress[v] > allowed);
  const spots: HotSpot[] = [];
  for (const v of overloaded.sort((a, b) => stress[b] - stress[a])) {
    const at = pointAt(positions, v);
    if (spots.some((spot) => distance(spot.at, at) < problem.model.elementSizeMm)) continue;
    spots.push({ at, factor: Math.min(MOST_FACTOR, stress[v] / (AIM * allowed)) });
  }
  return spots;
}

/** The checkpoint of a run that sees as much stress at each hot spot as the finished part had. */
export function withHotSpots(
  checkpoint: Checkpoint,
  model: Model,
  spots: readonly HotSpot[],
): Checkpoint {
  const centre = new Float64Array(3);
  const shares = checkpoint.arrays[STRESS_SHARES].map((share, e) => {
    model.centroid(e, centre);
    let most = 1;
    for (const { at, factor } of spots) {
      const square = (at[0] - centre[0]) ** 2 + (at[1] - centre[1]) ** 2 + (at[2] - centre[2]) ** 2;
      const weight =
        (REACH.none - Math.sqrt(square) / model.elementSizeMm) / (REACH.none - REACH.full);
      most = Math.max(most, 1 + (factor - 1) * Math.min(1, weight));
    }
    return share * most;
  });
  return { ...checkpoint, arrays: { ...checkpoint.arrays, [STRESS_SHARES]: shares } };
}
