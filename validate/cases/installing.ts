import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packagePath } from '../../main/paths';
import { exampleIds } from '../../main/service/study-files';
import { between, near, type Row, type ValidationCase } from '../case';
import { cantilever, launchHost, nextEnd } from '../hosted';
import { inScratchFolder, runProgram } from '../outside';

const QUIET = ['--no-audit', '--no-fund', '--loglevel=error'];

/** Makes a project that depends on Loadpath alone. sqlite3 does not compile under a space, so it moves after. */
function install(folder: string, source: string): void {
  const first = join(dirname(folder), 'pièce');
  mkdirSync(first);
  writeFileSync(join(first, 'package.json'), '{ "private": true, "type": "module" }');
  runProgram('npm', ['install', source, ...QUIET], first);
  renameSync(first, folder);
}

/** The volume of the STL that `run` makes of the STEP example on coarse cells, by admesh. */
function runExample(folder: string, cli: string): number {
  runProgram(cli, ['examples', '--out', 'examples'], folder);
  const path = join(folder, 'examples', 'pivot-bracket.json');
  const study = JSON.parse(readFileSync(path, 'utf8'));
  writeFileSync(path, JSON.stringify({ ...study, mesh: { cellSize: 3 } }));
  runProgram(cli, ['run', path, '--threads', '2', '--quiet'], folder);
  return Number(/Volume\s*:\s*(\S+)/.exec(runProgram('admesh', ['out/part.stl'], folder))![1]);
}

async function useApplication(
  folder: string,
  cli: string,
): Promise<Record<'examples' | 'volume', number>> {
  const { client, url, kill } = await launchHost(join(folder, 'projects'), 1, { cli, cwd: folder });
  try {
    const page = await fetch(url);
    const script = /<script[^>]* src="([^"]+)"/.exec(await page.text())![1];
    const headers = { cookie: page.headers.get('set-cookie')!.split(';')[0] };
    if (!(await fetch(new URL(script, url), { headers })).ok) throw new Error(`No ${script}.`);
    const examples = (await client.call('projects.examples', {})).length;
    const { id: projectId, studies } = await client.call('projects.create', {});
    const ids = { projectId, studyId: studies[0].id };
    await client.call('studies.save', { ...ids, study: cantilever(16, 30) });
    const ended = nextEnd(client);
    await client.call('runs.start', ids);
    return { examples, volume: (await ended).summary?.part?.volume ?? NaN };
  } finally {
    await kill('SIGTERM');
  }
}

/** Compiles the manual's example as strict TypeScript, and returns the volume that it prints. */
function useLibrary(folder: string, installed: string): number {
  const manual = readFileSync(join(installed, 'docs', 'library.md'), 'utf8');
  const example = /```js\s([^]*?)```/.exec(manual)![1];
  const misuse = '// @ts-expect-error\nconst misuse = () => runStudy("a.json", context);\n';
  const typed = example.replace('(min, max)', '(min: number[], max: number[])');
  writeFileSync(join(folder, 'example.ts'), typed + misuse);
  const types = ['--types', 'node', '--typeRoots', packagePath('node_modules', '@types')];
  const strict = ['--strict', '--module', 'nodenext', '--target', 'es2022', ...types];
  runProgram(packagePath('node_modules', '.bin', 'tsc'), [...strict, 'example.ts'], folder);
  return Number.parseFloat(runProgram(process.execPath, ['example.js'], folder));
}

function dependenciesWithoutNotice(installed: string): number {
  const { dependencies, optionalDependencies } = JSON.parse(
    readFileSync(join(installed, 'package.json'), 'utf8'),
  );
  const names = [...Object.keys({ ...dependencies, ...optionalDependencies }), 'react', 'three'];
  if (!existsSync(join(installed, 'THIRD-PARTY-NOTICES.md'))) return names.length;
  const licences = readFileSync(join(installed, 'dist', 'third-party-licenses.txt'), 'utf8');
  return names.filter((name) => !licences.includes(`=\n${name} `)).length;
}

/** The volume of pivot-bracket.step by Gmsh's OpenCascade, in mm3. */
const ENVELOPE_VOLUME = 270568;

async function tryInstalled(route: string, folder: string, source: string): Promise<Row[]> {
  install(folder, source);
  const installed = join(folder, 'node_modules', 'loadpath');
  const cli = join(folder, 'node_modules', '.bin', 'loadpath');
  const { examples, volume } = await useApplication(folder, realpathSync(cli));
  const asked = 'the volume asked for';
  const all = exampleIds().length;
  const unnoticed = dependenciesWithoutNotice(installed);
  return [
    near(`${route}: \`run\`, mm3`, asked, 0.22 * ENVELOPE_VOLUME, runExample(folder, cli), 0.005),
    near(`${route}: a project's run in \`ui\`, mm3`, asked, 0.6 * 512, volume, 0.005),
    between(`${route}: examples in \`ui\``, 'the repository', all, Infinity, examples),
    near(`${route}: the library, mm3`, asked, 10800, useLibrary(folder, installed), 0.005),
    between(`${route}: packages without a notice`, 'package.json', -Infinity, 0, unnoticed),
  ];
}

export default {
  title: 'Installing outside the repository',
  description:
    'An empty project installs Loadpath from `npm pack`, and another from the last commit by a ' +
    '`git+file:` address. Moved to a folder with a space and an accent, each optimizes the ' +
    'STEP example with `loadpath run` (admesh measures the STL), loads the page of `loadpath ui` ' +
    "and runs a project there, and compiles the library's example with `tsc --strict` and runs it.",
  run: () =>
    inScratchFolder(async (folder) => {
      const root = packagePath();
      const packed = runProgram('npm', ['pack', '--pack-destination', folder, ...QUIET], root);
      const archive = join(folder, packed.trim().split('\n').at(-1)!);
      const commit = runProgram('git', ['rev-parse', 'HEAD'], root).trim();
      const address = `git+${pathToFileURL(root).href}#${commit}`;
      return [
        ...(await tryInstalled('Packed', join(folder, 'pièce packed'), archive)),
        ...(await tryInstalled('Git', join(folder, 'pièce git'), address)),
      ];
    }),
} satisfies ValidationCase;
