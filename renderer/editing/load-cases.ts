/** Edits of load cases. Scenarios, components and limits name them, so these keep those in step. */
import { componentsOf } from '../../core/study/assembly';
import { loadCaseName } from '../../core/study/labels';
import type { LoadCase } from '../../core/study/loads';
import type { Study } from '../../core/study/schema';
import { copyOf, freshName, type Selection } from './history';

export const caseName = (study: Study, index: number): string =>
  study.loadCases[index].name ?? `Case ${index + 1}`;

/** Every list whose entries may name a load case. */
function referringLists(study: Study): { loadCase?: string }[][] {
  const { deflections, probes } = study.goal?.limits ?? {};
  const componentLoads = componentsOf(study).map(({ loads }) => loads);
  return [study.scenarios?.factors, deflections, probes, ...componentLoads].map(
    (list) => list ?? [],
  );
}

/** @param like The case to copy, if it is not to be empty. */
export function addLoadCase(study: Study, like: LoadCase = { weight: 1, loads: [] }): Selection {
  const name = freshName(`Case ${study.loadCases.length + 1}`, study.loadCases);
  study.loadCases.push({ ...copyOf(like), name });
  return { kind: 'load-case', index: study.loadCases.length - 1 };
}

/** An empty name leaves the case to go by its place. */
export function renameLoadCase(study: Study, index: number, name: string): void {
  const before = loadCaseName(study, index);
  study.loadCases[index].name = name || undefined;
  const after = loadCaseName(study, index);
  if (study.loadCases.some((_, c) => c !== index && loadCaseName(study, c) === after))
    throw new Error('Each load case needs a name of its own.');
  for (const entry of referringLists(study).flat())
    if (entry.loadCase === before) entry.loadCase = after;
}

/** What held in this case alone goes with it. */
export function removeLoadCase(study: Study, index: number): void {
  const names = study.loadCases.map((_, c) => loadCaseName(study, c));
  // A case that goes by its place would move up, and leave its name to the next.
  if (
    study.scenarios?.path ||
    referringLists(study)
      .flat()
      .some(({ loadCase }) => loadCase)
  ) {
    for (let c = index + 1; c < names.length; c++) study.loadCases[c].name = names[c];
  }
  study.loadCases.splice(index, 1);
  const [name] = names.splice(index, 1);
  if (names.includes(name)) return;
  for (const list of referringLists(study))
    list.splice(0, list.length, ...list.filter(({ loadCase }) => loadCase !== name));
}
