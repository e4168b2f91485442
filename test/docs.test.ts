import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { listMethods } from '../core/methods/registry';
import { studySchema } from '../core/study/schema';
import { packagePath } from '../main/paths';
import { anchorOf } from './support/markdown';

const PAGES = [
  packagePath('README.md'),
  ...readdirSync(packagePath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => packagePath('docs', name)),
];

const proseOf = (page: string) => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');

const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) => anchorOf(title));

const LINKS = PAGES.flatMap((page) =>
  [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(
    ([, path, anchor]) => ({
      page,
      target: path ? resolve(dirname(page), path) : page,
      anchor,
    }),
  ),
);

test('every link in the manual leads somewhere', () => {
  const broken = LINKS.filter(
    ({ target, anchor }) => !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(broken).toEqual([]);
});

test('every page of the manual is linked from another', () => {
  const linked = new Set(LINKS.filter((link) => link.target !== link.page).map((l) => l.target));
  expect(PAGES.slice(1).filter((page) => !linked.has(page))).toEqual([]);
});

test('the index of the validation page names every method', () => {
  const page = readFileSync(packagePath('docs', 'validation.md'), 'utf8');
  const [index] = page.split('<!-- case:');
  expect(listMethods().filter(({ id }) => !index.includes(`\`${id}\``))).toEqual([]);
});

/** A whole object, or some keys of one; a line that repeats a key is another snippet. */
function objectsIn(snippet: string): object[] {
  if (snippet.startsWith('{')) return [JSON.parse(snippet)];
  const groups = snippet.trim().split(/(?<!,)\n(?=")/);
  return groups.map((keys) => JSON.parse(`{${keys.replace('[...]', '[]')}}`));
}

test('every piece of a study in the manual is one that the schema accepts', () => {
  const pieces = PAGES.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/^```json\n([^]*?)^```/gm)]
      .flatMap(([, snippet]) => objectsIn(snippet))
      // The others are a shape and an entry of a summary.
      .filter((piece) => !('type' in piece || 'met' in piece)),
  );
  expect(pieces.length).toBeGreaterThan(20);
  const refused = pieces.filter(
    (piece) => !studySchema.safeParse({ version: 1, ...piece }).success,
  );
  expect(refused).toEqual([]);
});
