// Makes a clone ready to run: installs the dependencies if any is missing, then builds.
// Takes the flags of build.mjs, and --no-projects for work that needs no SQLite.
import { existsSync, readFileSync } from 'node:fs';
import { prepareSqlite } from './prepare-sqlite.mjs';
import { npm } from './tool.mjs';

const { dependencies, optionalDependencies, devDependencies, engines } = JSON.parse(
  readFileSync('package.json', 'utf8'),
);

function stop(message) {
  console.error(message);
  process.exit(1);
}

const oldest = engines.node.replace('>=', '');
if (process.versions.node.localeCompare(oldest, 'en', { numeric: true }) < 0) {
  stop(`Loadpath needs Node.js ${oldest} or newer, and this is ${process.version}.`);
}

const packages = { ...dependencies, ...optionalDependencies, ...devDependencies };
const needed = ['.package-lock.json', ...Object.keys(packages)];
if (!needed.every((name) => existsSync(`node_modules/${name}`))) {
  console.error('Installing the dependencies, once.');
  // Only sqlite3 needs its install script, which is slow and can fail, so that runs apart.
  if (!npm('ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error')) {
    stop('The dependencies could not be installed. Check the network, and try again.');
  }
}
if (!process.argv.includes('--no-projects')) prepareSqlite();
await import('./build.mjs');
