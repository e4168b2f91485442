/**
 * `npm run validate [-- CASE...]` runs the named cases, or all, and rewrites their sections of
 * docs/validation.md. The sections of cases that were not run, or cannot run here, stay.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { anchorOf } from '../test/support/markdown';
import { Unavailable, type Row, type ValidationCase } from './case';

const PAGE = 'docs/validation.md';
const MARKER = /^<!-- case: (\S+) -->$/m;
const MISSED = '**missed**';
const MISSES = /(?<=^\*\*Sections with a miss:\*\* ).*/m;

function section({ title, description }: ValidationCase, rows: Row[]): string {
  const lines = rows.map(
    (row) =>
      `| ${row.quantity} | ${row.source} | ${row.expected} | ${row.ours} | ${row.tolerance} | ` +
      `${row.met ? 'met' : MISSED} |`,
  );
  const head =
    '| Quantity | Source | Expected | Ours | Tolerance | Verdict |\n|---|---|---|---|---|---|';
  return `## ${title}\n\n${description}\n\n${head}\n${lines.join('\n')}`;
}

/** Links to the sections that have a missed row. */
function missesIn(sections: string[]): string {
  const links = sections
    .filter((text) => text.includes(`| ${MISSED} |`))
    .map((text) => /^## (.*)/m.exec(text)![1])
    .map((title) => `[${title}](#${anchorOf(title)})`);
  return links.join('; ') || 'none';
}

function rewrite(known: string[], name: string, text: string): void {
  const [introduction, ...pieces] = readFileSync(PAGE, 'utf8').split(MARKER);
  const sections = new Map<string, string>();
  for (let i = 0; i < pieces.length; i += 2) sections.set(pieces[i], pieces[i + 1].trim());
  sections.set(name, text);
  const body = known
    .filter((key) => sections.has(key))
    .map((key) => `<!-- case: ${key} -->\n${sections.get(key)}\n`);
  const head = introduction.trim().replace(MISSES, () => `${missesIn(body)}.`);
  writeFileSync(PAGE, [`${head}\n`, ...body].join('\n'));
}

const known = readdirSync('validate/cases')
  .map((file) => basename(file, '.ts'))
  .sort();
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no case "${unknown}". The cases are: ${known.join(', ')}.`);
  process.exit(2);
}

for (const name of asked.length > 0 ? asked : known) {
  const { default: validation } = (await import(`./cases/${name}`)) as { default: ValidationCase };
  try {
    const rows = await validation.run();
    const text = section(validation, rows);
    console.log(`${text}\n`);
    rewrite(known, name, text);
    if (rows.some((row) => !row.met)) process.exitCode = 1;
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    console.log(`Skipped ${name}: ${error.message}\n`);
  }
}
