/**
 * Shares the tasks of one kernel call among threads.
 *
 * The caller publishes the kernel and its arguments, then deals the tasks into one lane for each
 * thread: a run of consecutive tasks with a counter. A thread counts its own lane down, and then
 * the others'. So it meets the same part of an array call after call, which its cache still holds.
 * The caller only ever waits for tasks that are under way, so a thread that is asleep or starved of
 * a core delays nothing.
 */

/** What a compute thread needs; it can be posted to a worker. */
export interface KernelSetup {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly control: SharedArrayBuffer;
  /** 0 for the caller. Kernels read it as `threadIndex` to find their own scratch space. */
  readonly thread: number;
  readonly threads: number;
}

type Kernel = (...args: number[]) => number | undefined;

// Slots of the control block; the busy ones have a cache line each.
const UNFINISHED = 0;
const KERNEL = 16;
const TASKS = 17;
const ARG_COUNT = 18;
const FAILED = 19;
const laneSlot = (lane: number): number => 32 + 16 * lane;
const STOPPED = -1;
const MAX_ARGS = 32;
const MAX_TASKS = 1 << 17;
/** Polls before sleeping: long enough to bridge the gap between two kernels of one solve. */
const SPINS = 20_000;

export class KernelDispatch {
  readonly args: Float64Array;
  private readonly slots: Int32Array;
  private readonly results: Float64Array;
  private readonly kernels: Kernel[] = [];
  private readonly indexOf = new Map<string, number>();
  private readonly thread: number;
  private readonly threads: number;

  static createControl(threads: number): SharedArrayBuffer {
    return new SharedArrayBuffer(4 * laneSlot(threads) + 8 * (MAX_ARGS + MAX_TASKS));
  }

  constructor({ module, memory, control, thread, threads }: KernelSetup) {
    this.thread = thread;
    this.threads = threads;
    this.slots = new Int32Array(control, 0, laneSlot(threads));
    this.args = new Float64Array(control, this.slots.byteLength, MAX_ARGS);
    this.results = new Float64Array(control, this.slots.byteLength + 8 * MAX_ARGS, MAX_TASKS);
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    for (const [name, value] of Object.entries(exports)) {
      if (typeof value !== 'function') continue;
      this.indexOf.set(name, this.kernels.length);
      this.kernels.push(value as Kernel);
    }
    (exports.setThreadIndex as Kernel)(thread);
  }

  run(name: string, tasks: number, argCount: number): number {
    const { slots, results } = this;
    const kernel = this.indexOf.get(name);
    if (kernel === undefined) throw new Error(`No kernel is named ${name}; run "npm run build".`);
    if (tasks > MAX_TASKS) throw new Error(`Kernel ${name} was given ${tasks} tasks.`);
    slots[KERNEL] = kernel;
    slots[TASKS] = tasks;
    slots[ARG_COUNT] = argCount;
    if (tasks === 1) return (results[0] = this.call(0));

    Atomics.store(slots, UNFINISHED, tasks);
    for (let lane = 0; lane < this.threads; lane++) {
      const dealt = this.laneEnd(lane) - this.laneEnd(lane - 1);
      if (dealt === 0) continue;
      Atomics.store(slots, laneSlot(lane), dealt);
      if (lane > 0) Atomics.notify(slots, laneSlot(lane));
    }
    this.drain();
    this.awaitOthers();
    if (Atomics.exchange(slots, FAILED, 0) !== 0) throw new Error(`Kernel ${name} trapped.`);
    let sum = 0;
    for (let task = 0; task < tasks; task++) sum += results[task];
    return sum;
  }

  largestResult(tasks: number): number {
    let largest = -Infinity;
    for (let task = 0; task < tasks; task++) largest = Math.max(largest, this.results[task]);
    return largest;
  }

  /** A compute thread's whole life: returns after `stop`. */
  serve(): void {
    const own = laneSlot(this.thread);
    for (let spins = 0, left; (left = Atomics.load(this.slots, own)) !== STOPPED; spins++) {
      if (left > 0) this.drain();
      else if (spins > SPINS) Atomics.wait(this.slots, own, 0);
      else continue;
      spins = 0;
    }
  }

  stop(): void {
    for (let lane = 1; lane < this.threads; lane++) {
      Atomics.store(this.slots, laneSlot(lane), STOPPED);
      Atomics.notify(this.slots, laneSlot(lane));
    }
  }

  private awaitOthers(): void {
    const { slots } = this;
    for (let spins = 0, left; (left = Atomics.load(slots, UNFINISHED)) !== 0; spins++) {
      if (spins > SPINS) Atomics.wait(slots, UNFINISHED, left);
    }
  }

  private laneEnd(lane: number): number {
    return Math.ceil((this.slots[TASKS] * (lane + 1)) / this.threads);
  }

  private drain(): void {
    const { slots, threads } = this;
    let done = 0;
    for (let turn = 0; turn < threads; turn++) {
      const lane = (this.thread + turn) % threads;
      for (let left; (left = Atomics.load(slots, laneSlot(lane))) > 0;) {
        if (Atomics.compareExchange(slots, laneSlot(lane), left, left - 1) !== left) continue;
        // Holding a task keeps the call open, so its description cannot change under us.
        const task = this.laneEnd(lane) - left;
        try {
          this.results[task] = this.call(task);
        } catch {
          Atomics.store(slots, FAILED, 1);
        }
        done++;
      }
    }
    if (done > 0 && Atomics.sub(slots, UNFINISHED, done) === done && this.thread > 0)
      Atomics.notify(slots, UNFINISHED);
  }

  private call(task: number): number {
    const list = [task];
    for (let i = 0; i < this.slots[ARG_COUNT]; i++) list.push(this.args[i]);
    return this.kernels[this.slots[KERNEL]](...list) ?? 0;
  }
}

/** The body of a compute thread. */
export function serveKernels(setup: KernelSetup): void {
  new KernelDispatch(setup).serve();
}
