/** The surface patches of a part's supports, ties and loads. */
import type { Part, Patch } from './types';

export const patchesOf = (part: Part): Patch[] =>
  [...part.supportPatches, ...(part.tiePatches ?? []), ...part.loadPatches.flat()].filter(
    (patch) => patch !== undefined,
  );

/** Those that keep material under them. Load cases often share a region, which then counts once. */
export function paddedPatches(part: Part): Patch[] {
  const deepest = new Map<Float64Array, number>();
  return patchesOf(part).filter(({ corners, keepDepthMm }) => {
    const deeper = keepDepthMm > (deepest.get(corners) ?? 0);
    if (deeper) deepest.set(corners, keepDepthMm);
    return deeper;
  });
}
