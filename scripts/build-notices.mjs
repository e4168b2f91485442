// Gathers the licence of every package that ships with Loadpath, or is bundled into its interface.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const OUTPUT = 'dist/third-party-licenses.txt';
const read = (path) => readFileSync(path, 'utf8');

function importedByInterface() {
  return readdirSync('renderer', { recursive: true })
    .filter((name) => /\.(tsx?|css)$/.test(name))
    .flatMap((name) => [
      ...read(join('renderer', name)).matchAll(/(?:from|import) '((?:@[\w-]+\/)?[a-z][\w-]*)[/']/g),
    ])
    .map((match) => match[1]);
}

/** The folders of these packages and of all that they need, found as Node would find them. */
function closure(names, locked) {
  const found = new Set();
  const visit = (name, from) => {
    const folder = `${from}${from && '/'}node_modules/${name}`;
    if (!locked[folder]) {
      if (from) visit(name, from.slice(0, Math.max(0, from.lastIndexOf('/node_modules/'))));
    } else if (!found.has(folder)) {
      found.add(folder);
      for (const inner of Object.keys(locked[folder].dependencies ?? {})) visit(inner, folder);
    }
  };
  for (const name of names) visit(name, '');
  return [...found].filter((folder) => existsSync(folder)).sort();
}

function notice(folder) {
  const { name, version, license = 'see below' } = JSON.parse(read(join(folder, 'package.json')));
  const texts = ['.', 'dist']
    .filter((inner) => existsSync(join(folder, inner)))
    .flatMap((inner) => readdirSync(join(folder, inner), { withFileTypes: true }))
    .filter((file) => file.isFile() && /^(licen[cs]e|copying|notice)/i.test(file.name))
    .map((file) => read(join(file.parentPath, file.name)).trim());
  return [`${'='.repeat(78)}\n${name} ${version} (${license})`, ...new Set(texts)].join('\n\n');
}

export function buildNotices() {
  const { packages } = JSON.parse(read('package-lock.json'));
  const names = [
    ...Object.keys(packages[''].dependencies),
    ...Object.keys(packages[''].optionalDependencies),
    ...importedByInterface(),
    'assemblyscript',
  ];
  writeFileSync(OUTPUT, `${closure(names, packages).map(notice).join('\n\n')}\n`);
}
