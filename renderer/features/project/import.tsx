/** Sends each chosen or dropped file where it belongs: a project, a study, or a feature's importer. */
import {
  COMPANION_ENDINGS,
  companionPaths,
  SUPERELEMENT_EXTENSIONS,
} from '../../../core/study/assembly';
import { extensionOf, isMeshFile } from '../../../core/study/mesh';
import type { ImportedFile, NamedFile } from '../../../main/service/api';
import { DEFAULT_SHARE } from '../../editing/goal';
import { askToConfirm } from '../../kit';
import { currentStudy } from '../../state/document';
import { attempt, notify } from '../../state/notices';
import {
  addStudy,
  changeProject,
  enterProject,
  projectId,
  renameProject,
  studyKey,
  useProject,
} from '../../state/project';
import { chooseFiles, service, stemOf, uploadOf } from '../../state/service';
import { slot } from '../slots';

/** A new study shows this goal from the start, so that a first run needs no choice of one. */
export const STARTING_GOAL = { volumeFraction: DEFAULT_SHARE };

const isProject = (file: File): boolean => /\.loadpath$/i.test(file.name);
const isStudy = (file: File): boolean => /\.(json|zip)$/i.test(file.name);

export async function newProject(name?: string): Promise<void> {
  const project = await service.call('projects.create', { name });
  const [record] = project.studies;
  const study = { ...record.study, goal: STARTING_GOAL };
  await service.call('studies.save', { projectId: project.id, studyId: record.id, study });
  await enterProject({ ...project, studies: [{ ...record, study }] });
}

async function importStudy(study: File, companions: NamedFile[]): Promise<void> {
  const reply = await service.call('studies.import', {
    projectId: projectId(),
    ...(await uploadOf(study)),
    files: companions,
  });
  if (reply.type === 'imported') {
    for (const warning of reply.warnings) notify('warning', warning);
    return addStudy(reply.record);
  }
  const text = `${study.name} uses ${reply.names.join(', ')}. Choose ${reply.names.length > 1 ? 'them' : 'it'} to go on.`;
  if (!(await askToConfirm('The study needs other files', text, 'Choose files…'))) return;
  const more = await Promise.all((await chooseFiles()).map(uploadOf));
  if (more.length > 0) await importStudy(study, [...companions, ...more]);
}

/** The chosen files that a chosen deck includes or a matrix needs, and that are no models of their own. */
export async function includedAmong(files: File[]): Promise<File[]> {
  const decks = files.length > 1 ? files.filter(({ name }) => isMeshFile(name)) : [];
  const texts = await Promise.all(decks.map((deck) => deck.text()));
  const named = texts.flatMap((text) => text.match(/^\s*(\*.*INPUT\s*=|INCLUDE).*/gim) ?? []);
  const words = new Set(
    named.flatMap((line) => line.toLowerCase().split(/\s*[='",/\\]\s*|^include\s+|\s+$/)),
  );
  for (const { name } of files.filter((file) =>
    SUPERELEMENT_EXTENSIONS.includes(extensionOf(file.name)),
  )) {
    for (const key of Object.keys(COMPANION_ENDINGS) as (keyof typeof COMPANION_ENDINGS)[]) {
      for (const path of companionPaths(name, key)) words.add(path.toLowerCase());
    }
  }
  return files.filter(({ name }) => words.has(name.toLowerCase()));
}

/** Puts a file into the project, and tells of what was repaired or skipped, or of why it failed. */
export async function storeModel(
  file: File,
  files: NamedFile[],
): Promise<ImportedFile | undefined> {
  const imported = await attempt(
    async () =>
      service.call('files.import', { projectId: projectId(), ...(await uploadOf(file)), files }),
    `Reading ${file.name}…`,
  );
  if (imported?.warnings.length) notify('warning', imported.warnings.join(' '));
  return imported;
}

async function importModel(file: File, files: NamedFile[]): Promise<void> {
  const imported = await storeModel(file, files);
  if (!imported) return;
  const importer = slot('importers').find(({ kind }) => kind === imported.kind);
  if (!importer)
    throw new Error(`${file.name} is a ${imported.kind}, which a study cannot use here.`);
  const first = currentStudy().bodies.length === 0;
  await importer.add(imported);
  if (first && /^Untitled\b/.test(useProject.getState().project!.name)) {
    // The name may be taken, and the import has succeeded all the same.
    await renameProject(stemOf(file.name)).catch(() => undefined);
  }
}

export async function importFiles(files: File[]): Promise<void> {
  if (files.length === 0) return;
  const project = files.find(isProject);
  if (project) return enterProject(await service.call('projects.import', await uploadOf(project)));
  const study = files.find(isStudy);
  const fresh = !useProject.getState().project;
  if (fresh) await newProject(stemOf((study ?? files[0]).name));
  const others = study ? files.filter((file) => file !== study) : await includedAmong(files);
  const companions = await Promise.all(others.map(uploadOf));
  if (study) {
    const blank = studyKey();
    await importStudy(study, companions);
    if (!fresh || studyKey().studyId === blank.studyId) return;
    await service.call('studies.delete', blank);
    changeProject(({ studies }) => ({ studies: studies.filter(({ id }) => id !== blank.studyId) }));
    return;
  }
  for (const file of files) if (!others.includes(file)) await importModel(file, companions);
}

export async function chooseAndImport(): Promise<void> {
  const extensions = slot('importers').flatMap((importer) => importer.extensions);
  await importFiles(await chooseFiles([...extensions, 'json', 'zip']));
}
