/** Entry point of a task worker: does the tasks that it is sent, one at a time. */
import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { CancelledError } from '../../core/errors';
import { recentPart, rememberPart } from '../../core/formats/recent-parts';
import type { Engine } from '../../core/kernels/engine';
import { availableMemoryBytes, createEngine } from './node-context';
import { unboxNumbers } from './numbers';
import {
  buffersOf,
  CANCEL,
  COMMAND,
  FILE_READY,
  PAUSE,
  packError,
  unpackError,
  type FileReply,
  type TaskContext,
  type TaskMessage,
  type WorkerMessage,
  type WorkerSetup,
} from './protocol';
import { tasks, type TaskName } from './tasks';
import { expectFile, optimizeLibrariesLate } from './tiering';

const PROGRESS_INTERVAL_MS = 80;

const { flags, filePort, threads, brief } = workerData as WorkerSetup;
optimizeLibrariesLate(brief);

const post = (message: WorkerMessage): void => parentPort?.postMessage(message);

/** The same bytes object each time, so that readers can cache what they made of it. */
const files = new Map<string, Uint8Array>();
let cachedScope: string | undefined;
/** Files of this task that no other worker has made a part of. */
const unshared: { path: string; key: string; bytes: Uint8Array }[] = [];

/** The core reads synchronously, so this sleeps until the owning thread has answered. */
function readFile(path: string): Uint8Array {
  const cached = files.get(path);
  if (cached) return cached;
  Atomics.store(flags, FILE_READY, 0);
  post({ type: 'read', path });
  while (Atomics.load(flags, FILE_READY) === 0) Atomics.wait(flags, FILE_READY, 0);
  const reply = receiveMessageOnPort(filePort)?.message as FileReply;
  if ('error' in reply) throw unpackError(reply.error);
  const { bytes, key, part } = reply;
  files.set(path, bytes);
  expectFile(bytes.length);
  if (part) rememberPart(path, bytes, unboxNumbers(part));
  else unshared.push({ path, key, bytes });
  return bytes;
}

function shareParts(): void {
  for (const { path, key, bytes } of unshared.splice(0)) {
    const part = recentPart(path, bytes);
    if (part) post({ type: 'part', key, part });
  }
}

function checkpoint(): void {
  while (Atomics.load(flags, COMMAND) === PAUSE) Atomics.wait(flags, COMMAND, PAUSE);
  if (Atomics.load(flags, COMMAND) === CANCEL) throw new CancelledError();
}

async function perform({ task, input, fileScope }: TaskMessage): Promise<unknown> {
  if (fileScope !== undefined && fileScope !== cachedScope) {
    files.clear();
    cachedScope = fileScope;
  }
  let engine: Engine | undefined;
  let shown = { stage: '', at: 0 };
  const context: TaskContext = {
    // Most of the editor's tasks solve nothing, and should not wait for threads to start.
    get engine() {
      return (engine ??= createEngine(threads));
    },
    availableMemoryBytes: availableMemoryBytes(),
    readFile,
    checkpoint,
    progress(stage, fraction) {
      const at = performance.now();
      if (stage === shown.stage && at - shown.at < PROGRESS_INTERVAL_MS) return;
      shown = { stage, at };
      post({ type: 'progress', stage, fraction });
    },
    warn: (message) => post({ type: 'warning', message }),
    report: (event) =>
      parentPort?.postMessage(event, event.type === 'iteration' ? buffersOf(event.checkpoint) : []),
  };
  try {
    const run = await tasks[task as TaskName]();
    return await run(unboxNumbers(input) as never, context);
  } finally {
    engine?.dispose();
    shareParts();
  }
}

parentPort?.on('message', async (message: TaskMessage) => {
  try {
    post({ type: 'done', output: await perform(message) });
  } catch (error) {
    post({ type: 'failed', error: packError(error) });
  }
});
