/** What Loadpath remembers between sessions, apart from the projects themselves. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { makeFolder, writeAtomically } from '../files';
import { Serial } from '../serial';

const schema = z.object({
  settings: z.record(z.string(), z.unknown()).default({}),
  /** Paths of projects, the last opened first. */
  recent: z.array(z.string()).default([]),
  /** Where each deleted project was, by its file name among the deleted ones. */
  origins: z.record(z.string(), z.string()).default({}),
});
type Remembered = z.infer<typeof schema>;

export class Preferences {
  private readonly queue = new Serial();
  private readonly path: string;

  constructor(private readonly home: string) {
    this.path = join(home, '.preferences.json');
  }

  read(): Promise<Remembered> {
    return this.queue.run(() => this.load());
  }

  /** Starts from the file each time, since another Loadpath may share it. */
  update(change: (remembered: Remembered) => void): Promise<void> {
    return this.queue.run(async () => {
      const remembered = await this.load();
      change(remembered);
      await makeFolder(this.home);
      await writeAtomically(this.path, JSON.stringify(remembered, null, 2));
    });
  }

  private async load(): Promise<Remembered> {
    try {
      return schema.parse(JSON.parse(await readFile(this.path, 'utf8')));
    } catch {
      // Missing on first use; and no preference is worth refusing to start for.
      return schema.parse({});
    }
  }
}
