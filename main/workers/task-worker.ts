import { MessageChannel, Worker, type MessagePort } from 'node:worker_threads';
import { InputError } from '../../core/errors';
import { TaskError } from '../failure';
import { packagePath } from '../paths';
import { keepPart, keptPart, partKey } from './part-cache';
import {
  CANCEL,
  COMMAND,
  FILE_READY,
  GO,
  PAUSE,
  packError,
  unpackError,
  type FileReply,
  type TaskEvent,
  type TaskMessage,
  type WorkerMessage,
  type WorkerSetup,
} from './protocol';
import type { TaskInput, TaskName, TaskOutput } from './tasks';

/** The only files that a task can see. */
export interface FileSource {
  /** Under one scope a path always means the same bytes. */
  readonly scope: string;
  read(path: string): Promise<Uint8Array> | Uint8Array;
}

export interface TaskOptions {
  readonly files?: FileSource;
  readonly onEvent?: (event: TaskEvent) => void;
}

export interface WorkerOptions {
  readonly threads: number;
  /** Whether this is the only worker of a process that ends after a preview; see `tiering.ts`. */
  readonly brief?: boolean;
  /** Replaces the worker's entry point, for tests of what happens when it fails. */
  readonly workerFile?: string;
}

interface Thread {
  readonly worker: Worker;
  readonly flags: Int32Array;
  readonly filePort: MessagePort;
}

interface Pending extends TaskOptions {
  resolve(output: unknown): void;
  reject(error: Error): void;
}

/** How long a cancelled task has to unwind by itself before its thread is ended. */
const CANCEL_GRACE_MS = 250;

export const cancelled = (): TaskError => new TaskError('cancelled', 'The work was cancelled.');

function crashed(cause?: NodeJS.ErrnoException): TaskError {
  const message =
    cause?.code === 'ERR_WORKER_OUT_OF_MEMORY'
      ? 'The calculation ran out of memory. Use a larger cell size or a coarser part.'
      : `The calculation stopped unexpectedly${cause ? ` (${cause.message})` : ''}.`;
  return new TaskError('crashed', `${message} Nothing that was saved is lost.`);
}

/** A thread that does one task at a time. It starts on demand, and again after it has ended. */
export class TaskWorker {
  private thread?: Thread;
  private pending?: Pending;

  constructor(private readonly options: WorkerOptions) {}

  run<T extends TaskName>(
    task: T,
    input: TaskInput<T>,
    options: TaskOptions = {},
  ): Promise<TaskOutput<T>> {
    if (this.pending) throw new Error('This worker already has a task.');
    const { worker } = (this.thread ??= this.start());
    this.command(GO);
    return new Promise((resolve, reject) => {
      worker.postMessage({ task, input, fileScope: options.files?.scope } satisfies TaskMessage);
      this.pending = { ...options, resolve, reject };
    });
  }

  pause(): void {
    this.command(PAUSE);
  }

  resume(): void {
    this.command(GO);
  }

  /** The task rejects with the code `cancelled`, unless it finishes first. */
  cancel(graceMs: number = CANCEL_GRACE_MS): void {
    const { pending } = this;
    this.command(CANCEL);
    setTimeout(() => pending && this.pending === pending && void this.stop(), graceMs).unref();
  }

  /** Ends the thread and its compute threads, which frees all their memory. */
  async stop(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    this.settle()?.reject(cancelled());
    thread?.filePort.close();
    await thread?.worker.terminate();
  }

  private command(value: number): void {
    if (!this.thread) return;
    Atomics.store(this.thread.flags, COMMAND, value);
    Atomics.notify(this.thread.flags, COMMAND);
  }

  private settle(): Pending | undefined {
    const { pending } = this;
    this.pending = undefined;
    return pending;
  }

  private start(): Thread {
    const {
      threads,
      brief = false,
      workerFile = packagePath('dist', 'node', 'worker.js'),
    } = this.options;
    const flags = new Int32Array(new SharedArrayBuffer(8));
    const { port1, port2 } = new MessageChannel();
    const workerData: WorkerSetup = { flags, filePort: port2, threads, brief };
    const worker = new Worker(workerFile, {
      workerData,
      transferList: [port2],
      execArgv: [],
      stdout: true,
    });
    // Libraries print as they please, and standard output is kept for our own results.
    worker.stdout.on('data', (text: Buffer) => process.stderr.write(text));
    const thread = { worker, flags, filePort: port1 };
    const lost = (cause?: Error): void => {
      if (this.thread !== thread) return;
      this.settle()?.reject(crashed(cause));
      void this.stop();
    };
    worker.on('message', (message: WorkerMessage) => {
      if (this.thread === thread) this.receive(thread, message);
    });
    worker.on('error', lost).on('exit', () => lost());
    return thread;
  }

  private receive(thread: Thread, message: WorkerMessage): void {
    if (message.type === 'read') void this.serveFile(thread, message.path);
    else if (message.type === 'part') keepPart(message.key, message.part);
    else if (message.type === 'done') this.settle()?.resolve(message.output);
    else if (message.type === 'failed') {
      this.settle()?.reject(unpackError(message.error));
      // A bug, such as a trap inside a library, may have left the thread in any state.
      if (message.error.kind === 'bug') void this.stop();
    } else this.pending?.onEvent?.(message);
  }

  private async serveFile({ filePort, flags }: Thread, path: string): Promise<void> {
    let reply: FileReply;
    try {
      const files = this.pending?.files;
      if (!files) throw new InputError('file-unreadable', `There is no file "${path}" here.`);
      const bytes = await files.read(path);
      const key = await partKey(path, bytes);
      reply = { bytes, key, part: keptPart(key) };
    } catch (error) {
      reply = { error: packError(error) };
    }
    filePort.postMessage(reply);
    Atomics.store(flags, FILE_READY, 1);
    Atomics.notify(flags, FILE_READY);
  }
}
