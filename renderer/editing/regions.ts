/** Regions made of picked faces and triangles, and what keeps them true when bodies change. */
import type { Study } from '../../core/study/schema';
import { regionItems, type Region, type RegionItem } from '../../core/study/shapes';
import { ATTACHMENTS } from './attachments';
import { plural } from './units';

export type Pick = Extract<RegionItem, { type: 'faces' | 'triangles' }>;

export const isPick = (item: RegionItem): item is Pick =>
  item.type === 'faces' || item.type === 'triangles';

export const numbersOf = (pick: Pick): number[] =>
  pick.type === 'faces' ? pick.faces : pick.triangles;

export function pickOf(type: Pick['type'], body: string, numbers: Iterable<number>): Pick {
  const sorted = [...new Set(numbers)].sort((a, b) => a - b);
  return type === 'faces' ? { type, body, faces: sorted } : { type, body, triangles: sorted };
}

/** Undefined when nothing is left. */
export function regionOf(items: readonly RegionItem[]): Region | undefined {
  const kept = items.filter((item) => !isPick(item) || numbersOf(item).length > 0);
  return kept.length > 1 ? kept : kept[0];
}

/** `toggle` takes the pick out if all of it was in, and otherwise adds it. */
export type PickAction = 'add' | 'remove' | 'toggle';

export function withPick(
  region: Region | undefined,
  pick: Pick,
  how: PickAction,
): Region | undefined {
  const items = region ? regionItems(region) : [];
  const alike = (item: RegionItem): item is Pick =>
    item.type === pick.type && item.body === pick.body;
  const numbers = new Set(items.filter(alike).flatMap(numbersOf));
  const remove =
    how === 'remove' || (how === 'toggle' && numbersOf(pick).every((n) => numbers.has(n)));
  for (const n of numbersOf(pick)) {
    if (remove) numbers.delete(n);
    else numbers.add(n);
  }
  return regionOf([...items.filter((item) => !alike(item)), pickOf(pick.type, pick.body, numbers)]);
}

export function describeItem(item: RegionItem): string {
  if (item.type === 'set') return `Set ${item.name}`;
  if (item.type === 'file') return `Inside ${item.path}`;
  if (!isPick(item)) return `Inside ${'shapes' in item ? 'combined shapes' : `the ${item.type}`}`;
  const count = plural(numbersOf(item).length, item.type === 'faces' ? 'face' : 'triangle');
  return `${count} of ${item.body}`;
}

/**
 * Rewrites the picks of every support, load, attachment and region of the mesh. One that is left with
 * nothing is removed; returns how many were.
 */
export function rewritePicks(study: Study, rewrite: (pick: Pick) => Pick[]): number {
  let removed = 0;
  function rewritten(region: Region): Region | undefined {
    let on: Region | undefined;
    for (const item of regionItems(region)) {
      if (isPick(item)) for (const pick of rewrite(item)) on = withPick(on, pick, 'add');
      else on = regionOf([...(on ? regionItems(on) : []), item]);
    }
    if (!on) removed++;
    return on;
  }
  function survives(holder: object): boolean {
    if (!('on' in holder) || holder.on === undefined) return true;
    const on = rewritten(holder.on as Region);
    if (on) holder.on = on;
    return on !== undefined;
  }
  const { mesh } = study;
  if (mesh?.materials) mesh.materials = mesh.materials.filter(survives);
  for (const key of ['keep', 'design'] as const) {
    if (mesh?.[key] && !(mesh[key] = rewritten(mesh[key]))) delete mesh[key];
  }
  study.supports = study.supports.filter(survives);
  for (const loadCase of study.loadCases) loadCase.loads = loadCase.loads.filter(survives);
  for (const { list, remove } of Object.values(ATTACHMENTS)) {
    for (let index = list(study).length - 1; index >= 0; index--)
      if (!survives(list(study)[index])) remove(study, index);
  }
  return removed;
}
