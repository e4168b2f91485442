/**
 * V8 optimizes a WebAssembly function once it has run for about a millisecond. OpenCASCADE has
 * thousands of those, and optimizing them all costs a third more than reading a usual part does.
 * So in our own workers a library's function must run far longer first. The kernels need not.
 */
import { setFlagsFromString } from 'node:v8';

/** In bytes of code that have been executed. The first is V8's own. */
const BUDGET = { usual: 1_800_000, patient: 1_000_000_000 };

let patient = false;

const setBudget = (bytes: number): void => setFlagsFromString(`--wasm-tiering-budget=${bytes}`);

/** The flag is of the whole process, so the library leaves it alone. Electron may have frozen it. */
export function optimizeLibrariesLate(): void {
  patient = !process.versions.electron;
  if (patient) setBudget(BUDGET.patient);
}

/** A module keeps the budget that it was compiled with. */
export function compileHotModule(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  if (patient) setBudget(BUDGET.usual);
  const module = new WebAssembly.Module(bytes);
  if (patient) setBudget(BUDGET.patient);
  return module;
}
