/** What the service knows of the study's components, and the actions that need it. */
import { useCallback } from 'react';
import {
  componentsOf,
  type ComponentSettings,
  type SuperelementFormat,
} from '../../../core/study/assembly';
import { MESH_EXTENSIONS } from '../../../core/study/mesh';
import type { Study } from '../../../core/study/schema';
import type {
  ComponentView,
  ImportedFile,
  NamedFile,
  SuperelementInspection,
} from '../../../main/service/api';
import { addComponent } from '../../editing/components';
import { useAsync, type Pending } from '../../kit';
import { currentSelection, currentStudy, transact, useStudy } from '../../state/document';
import { attempt, notify } from '../../state/notices';
import { projectId } from '../../state/project';
import { chooseFiles, deliver, remembered, service, stemOf, uploadOf } from '../../state/service';
import { goTo } from '../../state/view';
import { askUnits } from '../bodies/actions';
import { includedAmong, storeModel } from '../project/import';

export const ASSEMBLY = { kind: 'assembly' };

/** What the sections of a component's panel are given. */
export interface ComponentProps {
  index: number;
  settings: ComponentSettings;
  view?: ComponentView;
}

const view = remembered(4, (projectId: string, study: Study) =>
  service.call('assembly.view', { projectId, study }),
);
const inspect = remembered(8, (projectId: string, path: string) =>
  service.call('assembly.file', { projectId, path }),
);

export function useComponentViews(): Pending<ComponentView[]> {
  const { version, bodies, material, mesh, assembly } = useStudy();
  return useAsync(
    useCallback(() => {
      const study: Study = {
        version,
        bodies,
        material,
        mesh,
        assembly,
        supports: [],
        loadCases: [],
      };
      return componentsOf(study).length > 0 ? view(projectId(), study) : undefined;
    }, [version, bodies, material, mesh, assembly]),
  );
}

/** Whether it is a matrix already, and not a deck or a body that each run condenses. */
export const isCondensed = ({ path = '' }: ComponentSettings): boolean =>
  path !== '' &&
  !/\.(step|stp|p21|stl|3mf|obj)$/i.test(path) &&
  !MESH_EXTENSIONS.some((extension) => path.toLowerCase().endsWith(`.${extension}`));

export function useMatrixFile(settings: ComponentSettings): SuperelementInspection | undefined {
  const path = isCondensed(settings) ? settings.path : undefined;
  const { value, loading } = useAsync(
    useCallback(() => (path ? inspect(projectId(), path) : undefined), [path]),
  );
  return loading ? undefined : value;
}

export function editComponent(
  index: number,
  label: string,
  changes: Partial<ComponentSettings>,
): void {
  transact(label, (draft) => void Object.assign(draft.assembly!.components![index], changes));
}

export async function addComponentFile(file: ImportedFile): Promise<void> {
  const { path, kind } = file;
  const units = await askUnits({ ...file, unitsKnown: file.unitsKnown || /\.lpse$/i.test(path) });
  if (!units) return;
  const companions = kind === 'superelement' && (await inspect(projectId(), path)).companions;
  const name = stemOf(path);
  if (
    !transact(`Add ${name}`, (draft) =>
      addComponent(draft, { name, path, ...units, ...companions }),
    )
  )
    return;
  goTo('loads', currentSelection());
}

/** A deck or a part that is chosen here becomes a component, and not a body. */
export async function importComponent(): Promise<void> {
  const chosen = await chooseFiles();
  const companions = await includedAmong(chosen);
  const files: NamedFile[] = await Promise.all(companions.map(uploadOf));
  for (const file of chosen.filter((each) => !companions.includes(each))) {
    const imported = await storeModel(file, files);
    if (imported) await addComponentFile(imported);
  }
}

export async function attachFile(index: number, key: 'nodesPath' | 'mappingPath'): Promise<void> {
  const [file] = await chooseFiles();
  if (!file) return;
  const path = await service.call('assembly.attach', {
    projectId: projectId(),
    ...(await uploadOf(file)),
  });
  const typed = key === 'nodesPath' && { nodes: undefined };
  editComponent(index, `Use ${file.name}`, { [key]: path, ...typed });
}

const requestFor = (component: string): { projectId: string; study: Study; component: string } => ({
  projectId: projectId(),
  study: currentStudy(),
  component,
});

export async function condenseInPlace(name: string): Promise<void> {
  const settings = await attempt(
    () => service.call('assembly.condense', requestFor(name)),
    `Condensing ${name}…`,
  );
  if (!settings) return;
  transact(`Condense ${name}`, (draft) => {
    draft.assembly!.components = componentsOf(draft).map((each) =>
      each.name === name ? settings : each,
    );
  });
  notify('good', `${name} is now the superelement ${settings.path}, kept in the project.`);
}

export const exportComponent = (name: string, format: SuperelementFormat): Promise<void> =>
  attempt(
    async () => deliver(await service.call('assembly.export', { ...requestFor(name), format })),
    `Condensing ${name}…`,
  );
