/** The sqlite3 package behind promises. It works on Node's thread pool, off the calling thread. */
import type { Database } from 'sqlite3';
import { InputError } from '../../core/errors';
import { packagePath } from '../paths';
import { refuseForeignJournal } from './journal';

export type SqlValue = string | number | Uint8Array | null;

async function loadSqlite(): Promise<typeof import('sqlite3')> {
  try {
    return (await import('sqlite3')).default;
  } catch (error) {
    throw new InputError(
      'sqlite-missing',
      'Projects need the sqlite3 package, which did not load; study files run without it. ' +
        `To set it up, run: node "${packagePath('scripts', 'install-sqlite.mjs')}"\n` +
        `(${(error as Error).message.split('\n')[0]})`,
    );
  }
}

const bound = (values: SqlValue[]): unknown[] =>
  values.map((v) => (v instanceof Uint8Array ? Buffer.from(v.buffer, v.byteOffset, v.length) : v));

export class Connection {
  private constructor(private readonly database: Database) {}

  /** Falls back to reading only where the file is write-protected. */
  static async open(path: string, create: boolean = false): Promise<Connection> {
    const sqlite = await loadSqlite();
    await refuseForeignJournal(path);
    const mode = sqlite.OPEN_READWRITE | sqlite.OPEN_FULLMUTEX | (create ? sqlite.OPEN_CREATE : 0);
    return new Promise((resolve, reject) => {
      const database = new sqlite.Database(path, mode, (error) =>
        error ? reject(error) : resolve(new Connection(database)),
      );
    });
  }

  /** Runs one statement. Values are always bound, never written into its text. */
  all<Row>(sql: string, ...values: SqlValue[]): Promise<Row[]> {
    return new Promise((resolve, reject) => {
      this.database.all<Row>(sql, bound(values), (error, rows) =>
        error ? reject(error) : resolve(rows),
      );
    });
  }

  async get<Row>(sql: string, ...values: SqlValue[]): Promise<Row | undefined> {
    return (await this.all<Row>(sql, ...values))[0];
  }

  async run(sql: string, ...values: SqlValue[]): Promise<void> {
    await this.all(sql, ...values);
  }

  script(sql: string): Promise<void> {
    return new Promise((resolve, reject) => {
      this.database.exec(sql, (error) => (error ? reject(error) : resolve()));
    });
  }

  /** All of `work` or none of it. The caller keeps other statements out meanwhile. */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    await this.run('BEGIN IMMEDIATE');
    try {
      const result = await work();
      await this.run('COMMIT');
      return result;
    } catch (error) {
      // After some errors SQLite has already rolled back.
      await this.run('ROLLBACK').catch(() => {});
      throw error;
    }
  }

  close(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.database.close((error) => (error ? reject(error) : resolve()));
    });
  }
}
