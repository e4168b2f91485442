/**
 * One shared WebAssembly memory, the kernels that work on it and the threads that run them.
 *
 * Arrays from `f64`, `f32`, `i32` and `u8` are ordinary typed arrays that live in that memory, so
 * TypeScript and kernels work on the same bytes. A kernel is an exported function of a file in
 * `assembly/` with the signature `(task: i32, ...args) => void | f64`; array arguments arrive as
 * addresses. Tasks are handed to whichever thread is free and their return values are added in
 * task order, so a result never depends on the number of threads or on timing.
 */
import { InputError } from '../errors';
import { KernelDispatch, type KernelSetup } from './dispatch';

export type EngineArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array;
export type KernelArgument = number | EngineArray;

const PAGE_BYTES = 65536;
/** All that a 32-bit WebAssembly memory can address. */
export const ENGINE_CAPACITY_BYTES = 65536 * PAGE_BYTES;
/** The module's own constants lie below this address. */
const HEAP_START = PAGE_BYTES;
/** A cache line. Every array is also followed by this much slack, so SIMD loads may overrun. */
const ALIGNMENT = 64;
/** Items per task in `runOver`; equal to CHUNK in `assembly/_chunks.ts`. */
const CHUNK = 8192;
/** Bytes that a kernel zeroes in one task, and from which one copies. JavaScript is slow at both in shared memory. */
const BULK_BYTES = 65536;

/** A memory that has grown past this is worth the few hundredths of a second that a new one takes. */
const SHRINKING_BYTES = 2 ** 28;

/** How the host runs compute threads. */
export interface ThreadHost {
  /** Starts a thread that calls `serveKernels(setup)`. */
  start(setup: KernelSetup): void;
  /** Waits for the threads that were stopped, and lets the memory that they shared be collected. */
  reclaim(): Promise<void>;
}

export class Engine {
  private memory!: WebAssembly.Memory;
  private dispatch!: KernelDispatch;
  /** Each growth of the memory makes a new buffer object, and the older ones stay valid. */
  private buffers!: WeakSet<ArrayBufferLike>;
  private top = HEAP_START;
  private highWater = HEAP_START;

  /** The calling thread always takes part, so work proceeds while the others are starting. */
  constructor(
    private readonly module: WebAssembly.Module,
    readonly threads: number = 1,
    private readonly host?: ThreadHost,
  ) {
    this.start();
  }

  /** The most of the present memory that has been in use at once. */
  get peakBytes(): number {
    return this.highWater;
  }

  f64(length: number): Float64Array {
    const address = this.reserve(8 * length);
    return new Float64Array(this.memory.buffer, address, length);
  }

  f32(length: number): Float32Array {
    const address = this.reserve(4 * length);
    return new Float32Array(this.memory.buffer, address, length);
  }

  i32(length: number): Int32Array {
    const address = this.reserve(4 * length);
    return new Int32Array(this.memory.buffer, address, length);
  }

  u8(length: number): Uint8Array {
    const address = this.reserve(length);
    return new Uint8Array(this.memory.buffer, address, length);
  }

  f64From(values: ArrayLike<number>): Float64Array {
    const array = this.f64(values.length);
    if (values instanceof Float64Array && this.owns(values) && array.byteLength > BULK_BYTES)
      this.runOver('vectorCopy', array.length, array, values);
    else array.set(values);
    return array;
  }

  i32From(values: ArrayLike<number>): Int32Array {
    const array = this.i32(values.length);
    array.set(values);
    return array;
  }

  /** Like `array.fill(0)`, on all threads. */
  clear<T extends EngineArray>(array: T): T {
    if (!this.owns(array)) throw new Error("The array is not in the engine's memory.");
    this.clearBytes(array.byteOffset, array.byteLength);
    return array;
  }

  owns(array: EngineArray): boolean {
    return this.buffers.has(array.buffer);
  }

  /** Memory is a stack: `release(mark())` frees every array allocated in between. */
  mark(): number {
    return this.top;
  }

  release(mark: number): void {
    this.top = mark;
  }

  /** Runs synchronous `work` and frees whatever it allocated. */
  scoped<T>(work: () => T): T {
    const mark = this.mark();
    try {
      return work();
    } finally {
      this.release(mark);
    }
  }

  /** Calls `kernel(task, ...args)` for each task on all threads and returns the ordered sum. */
  run(kernel: string, tasks: number, ...args: KernelArgument[]): number {
    const numbers = this.dispatch.args;
    for (let i = 0; i < args.length; i++) {
      const arg = args[i];
      if (typeof arg !== 'number' && !this.owns(arg)) {
        throw new Error(`Argument ${i} of kernel ${kernel} is not in the engine's memory.`);
      }
      numbers[i] = typeof arg === 'number' ? arg : arg.byteOffset;
    }
    return this.dispatch.run(kernel, tasks, args.length);
  }

  /** Like `run`, for a kernel `(task, count, ...args)` that takes `count` items a chunk at a time. */
  runOver(kernel: string, count: number, ...args: KernelArgument[]): number {
    return this.run(kernel, Math.ceil(count / CHUNK), count, ...args);
  }

  /** Like `runOver`, but returns the largest of the tasks' values. */
  maxOver(kernel: string, count: number, ...args: KernelArgument[]): number {
    this.runOver(kernel, count, ...args);
    return this.dispatch.largestResult(Math.ceil(count / CHUNK));
  }

  /**
   * A WebAssembly memory only grows. If this one is large and all of it is free, it is exchanged for
   * a new one; the old goes back to the system unless an array of it is still referred to.
   */
  async shrink(): Promise<void> {
    if (this.top > HEAP_START || this.highWater < SHRINKING_BYTES) return;
    this.dispatch.stop();
    this.start();
    await this.host?.reclaim();
  }

  /** Ends the threads. Arrays stay readable. */
  dispose(): void {
    this.dispatch.stop();
  }

  private start(): void {
    const memory = new WebAssembly.Memory({ initial: 16, maximum: 65536, shared: true });
    const { module, threads } = this;
    const setup = { module, memory, threads, control: KernelDispatch.createControl(threads) };
    this.memory = memory;
    this.buffers = new WeakSet();
    this.highWater = HEAP_START;
    this.dispatch = new KernelDispatch({ ...setup, thread: 0 });
    for (let thread = 1; thread < this.threads; thread++) this.host?.start({ ...setup, thread });
  }

  private clearBytes(address: number, bytes: number): void {
    this.run('vectorClear', Math.ceil(bytes / BULK_BYTES), bytes, address);
  }

  /** Returns the address of `bytes` zeroed bytes. */
  private reserve(bytes: number): number {
    const address = this.top;
    const end = address + (Math.ceil(bytes / ALIGNMENT) + 1) * ALIGNMENT;
    const missing = end - this.memory.buffer.byteLength;
    try {
      if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    } catch {
      throw new InputError(
        'out-of-memory',
        `This study needs more than the ${(address / 2 ** 30).toFixed(1)} GiB that the solver ` +
          'could get (4 GiB at most). Use a larger cell size or fewer load cases.',
      );
    }
    this.buffers.add(this.memory.buffer);
    // Fresh pages are already zero, and leaving them untouched keeps them out of physical memory.
    const reused = Math.min(end, this.highWater) - address;
    if (reused > 0) this.clearBytes(address, reused);
    this.top = end;
    this.highWater = Math.max(this.highWater, end);
    return address;
  }
}
