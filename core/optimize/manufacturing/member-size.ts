/**
 * The least member size of Zhang, Zhong and Guo (2014), as Fu, Long and Rolfe (2023) use it: every
 * element within half that size of the design's skeleton is to be solid. With I those elements,
 *
 *   g = sum_I V (1 - density)^2 / sum_I V,
 *
 * and I is held fixed within a step. The papers ask for g = 0, which no step can reach.
 */
import { Adjacency } from '../../fem/adjacency';
import type { Model } from '../../fem/model';
import { thinToSkeleton } from '../solid/skeleton';
import type { RunState } from '../state';
import type { Layout, Limit } from '../types';

const BOUND = 0.01;
/** One step is asked for this share of g. Asked for more, it would give up the volume instead. */
const EASING = 0.95;
/** Fainter elements are no part of the design. A wisp must count, or it would never be widened. */
const FAINTEST = 0.1;

export interface MemberSize {
  readonly limit: Limit;
  /**
   * Finds I for the present layout, from the first one that `isSharp` on, and says whether it did.
   * Until then the limit asks for nothing.
   */
  follow(isSharp: () => boolean): boolean;
}

export function memberSize(
  model: Model,
  state: RunState,
  { density }: Layout,
  sizeMm: number,
): MemberSize {
  const { volumes, elementCount, elementSizeMm } = model;
  const adjacency = new Adjacency(model);
  const ball = model.createFilter(Math.max(sizeMm / 2, elementSizeMm), 'elements');
  const weights = state.array('near the skeleton', elementCount);
  const sizing = state.numbers('member size', { begun: 0 });
  const value = (): number =>
    weights.reduce((sum, weight, e) => sum + weight * (1 - density[e]) ** 2, 0);
  return {
    follow(isSharp) {
      if (!sizing.begun && !isSharp()) return false;
      sizing.begun = 1;
      ball.apply(density, weights);
      // A pinhole would give the skeleton a loop, and the member a bulge.
      const solid = Uint8Array.from(density, (share, e) =>
        share >= FAINTEST || weights[e] >= 0.5 ? 1 : 0,
      );
      // A ball around a line's very end would lengthen it in every step.
      thinToSkeleton(adjacency, solid, weights, Math.ceil(sizeMm / 2 / elementSizeMm));
      weights.set(solid);
      ball.apply(weights, weights);
      weights.forEach((near, e) => (weights[e] = near > 0 ? volumes[e] : 0));
      const total = weights.reduce((sum, weight) => sum + weight) || 1;
      weights.forEach((weight, e) => (weights[e] = weight / total));
      return true;
    },
    limit: {
      name: 'voidInMembers',
      relation: 'at most',
      bound: BOUND,
      unit: '',
      aim: {
        get share() {
          return Math.max(1, (EASING * value()) / BOUND);
        },
      },
      response: {
        name: 'voidInMembers',
        value,
        addGradient(factor, gradient) {
          weights.forEach(
            (weight, e) => (gradient.density[e] -= 2 * factor * weight * (1 - density[e])),
          );
        },
      },
    },
  };
}
