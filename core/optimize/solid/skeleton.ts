/**
 * The skeleton of a solid, by thinning: elements go, a layer at a time, unless that would part or join
 * anything or shorten a line. Solid elements are joined through sides, and void ones through nodes.
 */
import type { Adjacency } from '../../fem/adjacency';
import { MAX_SIDES, OUTSIDE } from '../../fem/mesh/boundary';

/** Each item's group, where those that share a key belong together. */
function groupsOf(items: readonly ArrayLike<number>[]): number[] {
  const roots = items.map((_, at) => at);
  const rootOf = (at: number): number => (roots[at] === at ? at : (roots[at] = rootOf(roots[at])));
  const holders = new Map<number, number>();
  items.forEach((keys, at) => {
    for (let k = 0; k < keys.length; k++) {
      roots[rootOf(holders.get(keys[k]) ?? at)] = rootOf(at);
      holders.set(keys[k], at);
    }
  });
  return roots.map(rootOf);
}

/**
 * Thins `solid` in place.
 * @param depth Within a layer, elements go in its rising order.
 * @param trim Elements that are then taken from each free end.
 */
export function thinToSkeleton(
  adjacency: Adjacency,
  solid: Uint8Array,
  depth: Float64Array,
  trim: number,
): void {
  const { elements, neighbours } = adjacency;
  const sidesOf = (e: number): Int32Array =>
    neighbours.subarray(MAX_SIDES * e, MAX_SIDES * (e + 1));
  const isOpen = (other: number): boolean => other === OUTSIDE || (other >= 0 && !solid[other]);

  function canGo(e: number): boolean {
    const joined = [...sidesOf(e)].filter((other) => other >= 0 && solid[other]);
    if (joined.length < 2) return false;
    const around = new Set<number>();
    for (const node of elements.nodesOf(e))
      for (const other of adjacency.star(node)) around.add(other);
    around.delete(e);

    const reached = new Set([joined[0]]);
    for (const other of reached) {
      for (const next of sidesOf(other)) if (around.has(next) && solid[next]) reached.add(next);
    }
    if (!joined.every((other) => reached.has(other))) return false;

    const voids = [...around]
      .filter((other) => !solid[other])
      .map((other) => [
        ...elements.nodesOf(other),
        ...sidesOf(other).filter((side) => side === OUTSIDE),
      ]);
    if (sidesOf(e).includes(OUTSIDE)) voids.push([OUTSIDE]);
    return new Set(groupsOf(voids)).size === 1;
  }

  let left = [...solid.keys()].filter((e) => solid[e]).sort((a, b) => depth[a] - depth[b]);
  for (let count = Infinity; left.length < count;) {
    count = left.length;
    for (const e of left.filter((each) => sidesOf(each).some(isOpen))) if (canGo(e)) solid[e] = 0;
    left = left.filter((e) => solid[e]);
  }
  const isEnd = (e: number): boolean =>
    solid[e] > 0 && sidesOf(e).filter((other) => other >= 0 && solid[other]).length < 2;
  for (let step = 0; step < trim; step++) for (const e of left.filter(isEnd)) solid[e] = 0;
}
