/** Runs the built command line in a process of its own, as a user does, and measures all of it. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Summary } from '../core/pipeline/summary';
import type { Study } from '../core/study/schema';
import { packagePath } from '../main/paths';
import { inScratchFolder } from '../validate/outside';
import { timed } from './benchmark';

const PRINT_PEAK = `
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.log('\\n' + process.resourceUsage().maxRSS));`;

export interface Cost {
  /** From the start of the process to its end. */
  readonly seconds: number;
  /** The most that the process had resident. */
  readonly peakBytes: number;
}

export interface Measured extends Cost {
  readonly summary: Summary;
}

/** @param status The exit status that the command must end with. */
export async function measureCommand(args: string[], status = 0): Promise<Cost> {
  const node = ['--import', `data:text/javascript,${encodeURIComponent(PRINT_PEAK)}`];
  const command = [...node, packagePath('dist', 'node', 'cli.js'), ...args];
  let printed = '';
  const seconds = await timed(async () => {
    const child = spawn(process.execPath, command);
    const [output, errors] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    if (child.exitCode !== status) throw new Error(`Status ${child.exitCode}: ${errors}`);
    printed = output;
  });
  return { seconds, peakBytes: 1024 * Number(printed.trim().split('\n').at(-1)) };
}

/** @param study Its paths must be absolute. */
export function runCommand(study: Study, threads: number, ...flags: string[]): Promise<Measured> {
  return inScratchFolder(async (folder) => {
    const path = join(folder, 'study.json');
    writeFileSync(path, JSON.stringify(study));
    const options = ['--out', folder, '--threads', String(threads), ...flags];
    const cost = await measureCommand(['run', path, ...options]);
    const summary = JSON.parse(readFileSync(join(folder, 'summary.json'), 'utf8')) as Summary;
    return { ...cost, summary };
  });
}

export function iterationsPerSolve({ history = [], loadCases }: Summary): number {
  const total = history.reduce((sum, record) => sum + record.solverIterations, 0);
  return total / history.length / loadCases.length;
}

export const secondsIterating = ({ history = [] }: Summary): number =>
  history.reduce((sum, record) => sum + record.seconds, 0);
