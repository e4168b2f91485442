/** Edits of a study's assembly that keep its names in agreement. */
import { probesOf, type ComponentSettings } from '../../core/study/assembly';
import { probeWeights } from '../../core/study/assembly-checks';
import type { Study } from '../../core/study/schema';
import { copyOf, freshName, type Selection } from './history';

export const componentSelection = (index: number): Selection => ({ kind: 'component', index });

export function addComponent(study: Study, settings: ComponentSettings): Selection {
  const components = ((study.assembly ??= {}).components ??= []);
  components.push({ ...copyOf(settings), name: freshName(settings.name, components) });
  return componentSelection(components.length - 1);
}

export function renameComponent(study: Study, index: number, name: string): void {
  const components = study.assembly!.components!;
  if (name === '' || components.some((other, i) => i !== index && other.name === name)) {
    throw new Error('Each component needs a name of its own.');
  }
  for (const probe of probesOf(study))
    if (probe.component === components[index].name) probe.component = name;
  components[index].name = name;
}

/** The limits on it follow. */
export function renameProbe(study: Study, index: number, name: string): void {
  const probes = study.assembly!.probes!;
  if (name === '' || probes.some((other, i) => i !== index && other.name === name)) {
    throw new Error('Each probe needs a name of its own.');
  }
  const before = probes[index].name;
  const renamed = (probe: string): string => (probe === before ? name : probe);
  for (const limit of study.goal?.limits?.probes ?? []) {
    limit.probe =
      typeof limit.probe === 'string'
        ? renamed(limit.probe)
        : Object.fromEntries(
            probeWeights(limit).map(([probe, weight]) => [renamed(probe), weight]),
          );
  }
  probes[index].name = name;
}

/** Takes the limits on them away too. */
export function removeProbes(study: Study, names: readonly string[]): void {
  if (names.length === 0) return;
  study.assembly!.probes = probesOf(study).filter(({ name }) => !names.includes(name));
  const limits = study.goal?.limits;
  if (!limits?.probes) return;
  limits.probes = limits.probes.filter((limit) =>
    probeWeights(limit).every(([name]) => !names.includes(name)),
  );
}

export function removeComponent(study: Study, index: number): void {
  const [{ name }] = study.assembly!.components!.splice(index, 1);
  removeProbes(
    study,
    probesOf(study).flatMap((probe) => (probe.component === name ? probe.name : [])),
  );
}

/** Sets or clears the limit that is on this probe alone, in every load case. */
export function limitProbe(study: Study, probe: string, max: number | undefined): void {
  const limits = ((study.goal ??= {}).limits ??= {});
  const others = (limits.probes ?? []).filter((limit) => limit.probe !== probe || limit.loadCase);
  limits.probes = max === undefined ? others : [...others, { probe, max }];
}

/** Puts a load of the component's file into a load case, or takes it out. */
export function applyStoredLoad(
  study: Study,
  index: number,
  name: string,
  loadCase: string | undefined,
): void {
  const component = study.assembly!.components![index];
  const { loads = [] } = component;
  const own = loads.filter((load) => load.type === 'stored' && load.name === name);
  const others = loads.filter((load) => !own.includes(load));
  component.loads =
    loadCase === undefined
      ? others
      : [...others, { ...(own[0] ?? { type: 'stored', name }), loadCase }];
}
