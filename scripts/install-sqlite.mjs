// Run by hand in an installed package whose sqlite3 is missing or does not load.
import { fileURLToPath } from 'node:url';
import { prepareSqlite } from './prepare-sqlite.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
if (prepareSqlite()) console.error('SQLite is set up. Start Loadpath again to use projects.');
else process.exitCode = 1;
