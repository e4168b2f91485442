/** Edits of supports, loads and load cases. */
import { Vector3 } from 'three';
import type { Load, Support } from '../../core/study/loads';
import type { Study } from '../../core/study/schema';
import { regionItems, type Region, type RegionItem } from '../../core/study/shapes';
import { attachmentAt, ATTACHMENTS, type Attachment } from './attachments';
import { copyOf, freshName, OVERVIEW, type Selection } from './history';
import { addLoadCase, removeLoadCase } from './load-cases';
import { triple } from './placement';
import { withPick, type Pick, type PickAction } from './regions';

/** What can be put on a surface. */
export const CONDITIONS = ['support', 'force', 'bearing', 'moment', 'pressure'] as const;
export type Condition = (typeof CONDITIONS)[number];

export const LOAD_TITLES: Record<string, string> = {
  support: 'Support',
  force: 'Force',
  bearing: 'Bearing load',
  moment: 'Moment',
  pressure: 'Pressure',
  acceleration: 'Gravity',
};

const STARTING_FORCE_N = 1000;
const STARTING_MOMENT_N_MM = 10_000;
const GRAVITY_MM_S2 = 9810;

export const supportName = (support: Support, index: number): string =>
  support.name ?? `Support ${index + 1}`;
export const loadName = (load: Load): string => load.name ?? LOAD_TITLES[load.type] ?? 'Load';

export function conditionAt(
  study: Study,
  { kind, index = -1, item = -1 }: Selection,
): Support | Load | undefined {
  if (kind === 'support') return study.supports[index];
  return kind === 'load' ? study.loadCases[index]?.loads[item] : undefined;
}

/** A support, a load or an attachment: whatever has a region to edit. */
export const placedAt = (study: Study, selection: Selection): Attachment | undefined =>
  conditionAt(study, selection) ?? attachmentAt(study, selection);

export function addLoad(study: Study, loadCase: number, load: Load): Selection {
  if (study.loadCases.length === 0) addLoadCase(study);
  const index = Math.min(loadCase, study.loadCases.length - 1);
  const { loads } = study.loadCases[index];
  loads.push({ ...copyOf(load), name: freshName(loadName(load), loads) });
  return { kind: 'load', index, item: loads.length - 1 };
}

/** A 2D study lies in x and y. */
export const downward = ({ mesh }: Study): Vector3 =>
  mesh?.formulation ? new Vector3(0, -1, 0) : new Vector3(0, 0, -1);

export const gravity = (study: Study): Load => ({
  type: 'acceleration',
  acceleration: triple(downward(study).multiplyScalar(GRAVITY_MM_S2)),
});

/** `push` is the unit vector along which a new load starts out. */
export function addCondition(
  study: Study,
  type: Condition,
  on: Region,
  push: Vector3,
  loadCase: number,
): Selection {
  const vector = (size: number): [number, number, number] =>
    triple(push.clone().multiplyScalar(size));
  switch (type) {
    case 'support':
      study.supports.push({ name: freshName('Support', study.supports), fix: 'xyz', on });
      return { kind: 'support', index: study.supports.length - 1 };
    case 'pressure':
      return addLoad(study, loadCase, { type, pressure: 1, on });
    case 'moment':
      return addLoad(study, loadCase, { type, moment: vector(STARTING_MOMENT_N_MM), on });
    default:
      return addLoad(study, loadCase, { type, force: vector(STARTING_FORCE_N), on });
  }
}

/** Into a flat face. In a bore: down, or sideways if the bore stands upright; a moment turns about it. */
export function startingDirection(
  type: Condition,
  meanNormal: Vector3,
  boreAxis?: Vector3,
): Vector3 {
  if (boreAxis && type === 'moment') return boreAxis.clone();
  if (meanNormal.length() > 0.9) return meanNormal.clone().normalize().negate();
  return boreAxis && Math.abs(boreAxis.z) > 0.7 ? new Vector3(1, 0, 0) : new Vector3(0, 0, -1);
}

export function removeCondition(
  study: Study,
  { kind, index = -1, item = -1 }: Selection,
): Selection {
  if (kind === 'support') study.supports.splice(index, 1);
  else if (kind === 'load') study.loadCases[index].loads.splice(item, 1);
  else if (kind in ATTACHMENTS) ATTACHMENTS[kind].remove(study, index);
  else removeLoadCase(study, index);
  return OVERVIEW;
}

/** A support or load that is left with no region is removed. */
export function setRegion(study: Study, selection: Selection, on: Region | undefined): Selection {
  const condition = placedAt(study, selection);
  if (!on) return removeCondition(study, selection);
  if (condition?.on) condition.on = on;
  return selection;
}

export function pickInto(
  study: Study,
  selection: Selection,
  pick: Pick,
  how: PickAction,
): Selection {
  const condition = placedAt(study, selection);
  if (!condition?.on) return selection;
  return setRegion(study, selection, withPick(condition.on, pick, how));
}

export function addToRegion(study: Study, selection: Selection, item: RegionItem): Selection {
  const condition = placedAt(study, selection);
  if (condition?.on) condition.on = [...regionItems(condition.on), item];
  return selection;
}

/** The vector of a load, with its key and its kind of unit; none for a pressure. */
export function vectorOf(
  load: Load,
): { key: 'force' | 'moment' | 'acceleration'; vector: Vector3 } | undefined {
  if ('force' in load) return { key: 'force', vector: new Vector3(...load.force) };
  if ('moment' in load) return { key: 'moment', vector: new Vector3(...load.moment) };
  if ('acceleration' in load)
    return { key: 'acceleration', vector: new Vector3(...load.acceleration) };
  return undefined;
}
