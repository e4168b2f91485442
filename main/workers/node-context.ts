/** Gives the core its threads, kernels and files under Node. */
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { silentMonitor, type Context, type Monitor } from '../../core/context';
import { Engine, type ThreadHost } from '../../core/kernels/engine';
import { setWatchdog } from '../../core/watchdog';
import { readInputFile } from '../files';
import { packagePath } from '../paths';
import { compileHotModule } from './tiering';
import { nodeWatchdog } from './watchdog';

setWatchdog(nodeWatchdog);

let kernels: WebAssembly.Module | undefined;

/** The inspector is the only way to ask for this that neither prints nor sets a flag of the process. */
async function collectGarbage(): Promise<void> {
  if (!process.features.inspector) return;
  const inspector = new (await import('node:inspector/promises')).Session();
  inspector.connect();
  await inspector.post('HeapProfiler.collectGarbage');
  inspector.disconnect();
}

function threadHost(threads: number): ThreadHost {
  const workers: Worker[] = [];
  return {
    start(workerData) {
      const file = packagePath('dist', 'node', 'compute.js');
      workers.push(new Worker(file, { workerData, execArgv: [] }));
      workers.at(-1)!.unref();
    },
    async reclaim() {
      await Promise.all(workers.splice(0, threads - 1).map((worker) => worker.terminate()));
      await collectGarbage();
    },
  };
}

export function createEngine(threads: number = availableParallelism()): Engine {
  kernels ??= compileHotModule(readFileSync(packagePath('dist', 'kernels.wasm')));
  return new Engine(kernels, threads, threadHost(threads));
}

export interface ContextOptions extends Partial<Monitor> {
  /** All cores by default. */
  readonly threads?: number;
  /** Where the study's relative paths start; the working directory by default. */
  readonly folder?: string;
  /** Replaces reading from `folder`. */
  readonly readFile?: (path: string) => Uint8Array;
}

export const availableMemoryBytes = (): number =>
  Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** Call `engine.dispose()` on the result when done, to end its threads. */
export function createContext(options: ContextOptions = {}): Context {
  return {
    engine: createEngine(options.threads),
    availableMemoryBytes: availableMemoryBytes(),
    readFile: options.readFile ?? ((path) => readInputFile(resolve(options.folder ?? '.', path))),
    checkpoint: options.checkpoint ?? silentMonitor.checkpoint,
    progress: options.progress ?? silentMonitor.progress,
    warn: options.warn ?? silentMonitor.warn,
  };
}
