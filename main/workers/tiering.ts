/**
 * V8 optimizes a WebAssembly function once it has run for about a millisecond. OpenCASCADE has
 * thousands of those, and optimizing them all costs a third more than reading a usual part does.
 * So in our own workers a library's function must run far longer first. The kernels need not.
 *
 * A preview ends before much optimizing can pay, and on two cores the compiler takes time from it:
 * one function of OpenCASCADE alone needs over a second.
 */
import { setFlagsFromString } from 'node:v8';

/** V8's own. A budget is in bytes of code that have been executed. */
const EAGER = '--wasm-dynamic-tiering --wasm-tiering-budget=1800000';
const PATIENT = '--wasm-dynamic-tiering --wasm-tiering-budget=1000000000';
const NEVER = '--no-wasm-dynamic-tiering --no-wasm-tier-up';
const LESS_INLINING = '--max-inlined-bytecode-size-cumulative=200';
/** Bytes of a file from which its reader gains by being optimized, even in a preview. */
const LARGE_FILE = 2 ** 20;

/** The flags for libraries, or undefined where they are not ours to set. */
let forLibraries: string | undefined;

/**
 * The flags are of the whole process, so the library leaves them alone. Electron may have frozen them.
 * @param brief Whether the process has no other worker, and ends after a preview.
 */
export function optimizeLibrariesLate(brief: boolean): void {
  if (process.versions.electron) return;
  setFlagsFromString((forLibraries = brief ? NEVER : PATIENT));
  if (brief) setFlagsFromString(LESS_INLINING);
}

/** Call before the file's reader is loaded. */
export function expectFile(bytes: number): void {
  if (forLibraries === NEVER && bytes >= LARGE_FILE) setFlagsFromString((forLibraries = PATIENT));
}

/**
 * A module keeps the flags that it was compiled with. From Node 24 on, each function takes those of
 * the moment when it is compiled, so none may be left until its first call.
 */
export function compileHotModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  if (forLibraries) setFlagsFromString(`${EAGER} --no-wasm-lazy-compilation`);
  const module = new WebAssembly.Module(bytes);
  if (forLibraries) setFlagsFromString(`${forLibraries} --wasm-lazy-compilation`);
  return module;
}
