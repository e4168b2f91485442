/** What a task worker and the thread that owns it say to each other. */
import type { MessagePort } from 'node:worker_threads';
import type { Context } from '../../core/context';
import { CancelledError, InputError, SolveError } from '../../core/errors';
import type { ImportedPart } from '../../core/formats/part';
import type { Checkpoint, IterationRecord } from '../../core/optimize/result';
import type { CellView } from '../../core/pipeline/types';
import { TaskError } from '../failure';

/** Slots of the shared flags. A busy worker reads no messages, so it polls the first. */
export const COMMAND = 0;
export const FILE_READY = 1;
/** Values of the COMMAND slot. */
export const GO = 0;
export const PAUSE = 1;
export const CANCEL = 2;

export interface WorkerSetup {
  readonly flags: Int32Array;
  /** Carries a FileReply for each `read`. */
  readonly filePort: MessagePort;
  readonly threads: number;
  readonly brief: boolean;
}

export interface TaskMessage {
  readonly task: string;
  readonly input: unknown;
  /** Files are cached for as long as this stays the same. */
  readonly fileScope?: string;
}

export interface IterationReport {
  readonly type: 'iteration';
  readonly iteration: number;
  readonly expectedIterations: number;
  readonly record: IterationRecord;
  readonly cells?: CellView;
  readonly checkpoint?: Checkpoint;
}

export type TaskEvent =
  | { readonly type: 'progress'; readonly stage: string; readonly fraction: number }
  | { readonly type: 'warning'; readonly message: string }
  | IterationReport;

export interface TaskContext extends Context {
  report(event: TaskEvent): void;
}

export interface PackedError {
  readonly kind: 'input' | 'task' | 'bug';
  readonly code: string;
  readonly message: string;
  readonly stack?: string;
}

export type WorkerMessage =
  | TaskEvent
  | { readonly type: 'read'; readonly path: string }
  | { readonly type: 'part'; readonly key: string; readonly part: ImportedPart }
  | { readonly type: 'done'; readonly output: unknown }
  | { readonly type: 'failed'; readonly error: PackedError };

export type FileReply =
  /** `part` is what another worker made of the file; one that reads it first posts it under `key`. */
  | { readonly bytes: Uint8Array; readonly key: string; readonly part?: ImportedPart }
  | { readonly error: PackedError };

/** A checkpoint is a tenth of a run's memory, so it is handed over instead of copied. */
export const buffersOf = (checkpoint?: Checkpoint): ArrayBuffer[] =>
  Object.values(checkpoint?.arrays ?? {}).map(({ buffer }) => buffer as ArrayBuffer);

export function packError(error: unknown): PackedError {
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  if (error instanceof InputError) return { kind: 'input', code: error.code, message };
  if (error instanceof CancelledError) return { kind: 'task', code: 'cancelled', message };
  if (error instanceof SolveError) return { kind: 'task', code: 'solve-failed', message };
  return { kind: 'bug', code: 'internal', message, stack };
}

export function unpackError({ kind, code, message, stack }: PackedError): Error {
  if (kind === 'input') return new InputError(code, message);
  if (kind === 'task') return new TaskError(code as TaskError['code'], message);
  return Object.assign(new Error(message), { stack });
}
