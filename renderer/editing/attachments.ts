/** What else can be put on a surface: the springs and the port of a mechanism, masses, sinks and sources. */
import type { Vector3 } from 'three';
import type { Study } from '../../core/study/schema';
import type { Region } from '../../core/study/shapes';
import { DEFAULT_SHARE } from './goal';
import { freshName, type Selection } from './history';
import { triple } from './placement';

export interface Attachment {
  name?: string;
  on?: Region;
  keep?: number;
}

interface Kind {
  readonly title: string;
  readonly prompt: string;
  list(study: Study): Attachment[];
  /** Where item `index` is in the study. */
  path(index: number): (string | number)[];
  /** `push` points into the picked face. */
  add(study: Study, item: { name: string; on: Region }, push: Vector3): void;
  remove(study: Study, index: number): void;
}

const STARTING_RATE_N_MM = 100;
const STARTING_MASS_KG = 0.1;
const STARTING_POWER_W = 10;
/** That of printed aluminium, in W/(m K). */
const STARTING_CONDUCTIVITY = 130;

const heatOf = (study: Study): NonNullable<Study['heat']> =>
  (study.heat ??= { conductivity: STARTING_CONDUCTIVITY, sinks: [], sources: [] });

export function addSource(study: Study, item: Attachment): Selection {
  const { sources } = heatOf(study);
  return { kind: 'source', index: sources.push({ ...item, power: STARTING_POWER_W }) - 1 };
}

function removeHeat(study: Study, list: 'sinks' | 'sources', index: number): void {
  const heat = heatOf(study);
  heat[list].splice(index, 1);
  if (heat.sinks.length + heat.sources.length === 0) delete study.heat;
}

export const ATTACHMENTS: Readonly<Record<string, Kind>> = {
  spring: {
    title: 'Spring',
    prompt: 'Click the faces that the spring acts on.',
    list: ({ springs }) => springs ?? [],
    path: (index) => ['springs', index],
    add(study, item, push) {
      const rate = (share: number): number => Math.round(STARTING_RATE_N_MM * share * share);
      (study.springs ??= []).push({
        ...item,
        stiffness: [rate(push.x), rate(push.y), rate(push.z)],
      });
    },
    remove(study, index) {
      study.springs!.splice(index, 1);
      if (study.springs!.length === 0) delete study.springs;
    },
  },
  'output-port': {
    title: 'Output port',
    prompt: 'Click the faces that are meant to move.',
    list: ({ outputPort }) => (outputPort ? [outputPort] : []),
    path: () => ['outputPort'],
    add(study, { on }, push) {
      study.outputPort = { on, direction: triple(push) };
      const { minimize: _, ...goal } = study.goal ?? {};
      study.goal = { volumeFraction: DEFAULT_SHARE, ...goal, maximize: 'motion' };
    },
    remove(study) {
      delete study.outputPort;
      if (study.goal?.maximize === 'motion') delete study.goal.maximize;
    },
  },
  mass: {
    title: 'Mass',
    prompt: 'Click the faces that carry the mass.',
    list: ({ pointMasses }) => pointMasses ?? [],
    path: (index) => ['pointMasses', index],
    add: (study, item) => void (study.pointMasses ??= []).push({ ...item, mass: STARTING_MASS_KG }),
    remove(study, index) {
      study.pointMasses!.splice(index, 1);
      if (study.pointMasses!.length === 0) delete study.pointMasses;
    },
  },
  sink: {
    title: 'Heat sink',
    prompt: 'Click the faces that are cooled.',
    list: ({ heat }) => heat?.sinks ?? [],
    path: (index) => ['heat', 'sinks', index],
    add: (study, item) => void heatOf(study).sinks.push(item),
    remove: (study, index) => removeHeat(study, 'sinks', index),
  },
  source: {
    title: 'Heat source',
    prompt: 'Click the faces through which heat enters.',
    list: ({ heat }) => heat?.sources ?? [],
    path: (index) => ['heat', 'sources', index],
    add: (study, item) => void addSource(study, item),
    remove: (study, index) => removeHeat(study, 'sources', index),
  },
};

export const attachmentAt = (
  study: Study,
  { kind, index = -1 }: Selection,
): Attachment | undefined => ATTACHMENTS[kind]?.list(study)[index];

export function addAttachment(study: Study, kind: string, on: Region, push: Vector3): Selection {
  const { title, list, add } = ATTACHMENTS[kind];
  add(study, { name: freshName(title, list(study)), on }, push);
  return { kind, index: list(study).length - 1 };
}
