// Makes the sqlite3 package, which project files need, load from the current folder.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { npm } from './tool.mjs';

const FROM_SOURCE = { npm_config_build_from_source: 'true' };
const PACKAGE = 'node_modules/sqlite3';
const BINARY = `${PACKAGE}/build/Release/node_sqlite3.node`;

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const sqliteLoads = (cwd) =>
  spawnSync(process.execPath, ['-e', 'require("sqlite3")'], { cwd }).status === 0;

/** A prebuilt binary can arrive and yet need a newer C library than this system has. */
function fetchOrCompile(cwd) {
  const rebuild = (env) => npm('rebuild sqlite3', env, cwd);
  if (rebuild({}) && !sqliteLoads(cwd)) rebuild(FROM_SOURCE);
}

/** sqlite3 gives the compiler a path without quotes, so it cannot be compiled under a space. */
function installElsewhere() {
  const present = existsSync(join(PACKAGE, 'package.json'));
  const sqlite3 = present
    ? manifestOf(PACKAGE).version
    : manifestOf('.').optionalDependencies.sqlite3;
  const cwd = mkdtempSync(join(tmpdir(), 'loadpath-sqlite-'));
  try {
    const project = { dependencies: { sqlite3 }, allowScripts: { sqlite3: true } };
    writeFileSync(join(cwd, 'package.json'), JSON.stringify(project));
    // A shallow install keeps what sqlite3 needs inside its own folder.
    const flags =
      '--install-strategy=shallow --ignore-scripts --no-audit --no-fund --loglevel=error';
    if (npm(`install ${flags}`, {}, cwd)) fetchOrCompile(cwd);
    const lacking = present ? BINARY : PACKAGE;
    if (sqliteLoads(cwd))
      cpSync(join(cwd, lacking), lacking, { recursive: true, dereference: true });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Says whether sqlite3 loads in the end. */
export function prepareSqlite() {
  if (sqliteLoads()) return true;
  console.error('Setting up SQLite for project files. If it must be compiled, that takes minutes.');
  const spaced = process.platform !== 'win32' && process.cwd().includes(' ');
  if (spaced || !existsSync(PACKAGE)) installElsewhere();
  else fetchOrCompile();
  if (sqliteLoads()) return true;
  console.error(
    'SQLite could not be set up, so study files will run but projects will not open. ' +
      'Install Python, make and a C++ compiler, and try again.',
  );
  return false;
}
