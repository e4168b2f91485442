/** The most that Loadpath accepts. Each is well above real use; docs/limits.md lists them. */
import { InputError } from '../errors';

export const LIMITS = {
  /** One part, mesh or matrix file. A JavaScript string ends at 512 MiB. */
  fileBytes: 500 * 2 ** 20,
  studyBytes: 64 * 2 ** 20,
  /** Everything unpacked from one archive. */
  unpackedBytes: 500 * 2 ** 20,
  /** Levels of JSON, XML, components or includes. */
  nesting: 64,
  /** Files that one deck may include in all. */
  includes: 1000,
  triangles: 5_000_000,
  /** Cells of the grid's box, empty ones included. */
  cells: 200_000_000,
} as const;

export const MOST_MODES = 50;
export const MOST_FRONT_POINTS = 200;

type Limit = keyof typeof LIMITS;

const COARSER = 'Export it with a coarser mesh.';
const REFUSALS: Record<Limit, readonly [unit: string, remedy: string]> = {
  fileBytes: ['MiB', 'Export only what is needed, or a coarser mesh.'],
  studyBytes: ['MiB', 'Check that it is a study file.'],
  unpackedBytes: ['MiB when unpacked', COARSER],
  nesting: ['levels of nesting', 'Flatten it, and check that nothing contains itself.'],
  includes: ['included files', 'Merge them into fewer files.'],
  triangles: ['triangles', COARSER],
  cells: ['cells', 'Use a larger "mesh.cellSize".'],
};

/** Refuses an amount past its limit. @param subject Opens the message: `"part.stl"`, `The grid`. */
export function checkLimit(limit: Limit, amount: number, subject: string): void {
  if (amount <= LIMITS[limit]) return;
  const [unit, remedy] = REFUSALS[limit];
  const show = (value: number): string =>
    Math.ceil(unit.startsWith('MiB') ? value / 2 ** 20 : value).toLocaleString('en-US');
  throw new InputError(
    'limit-exceeded',
    `${subject} has ${show(amount)} ${unit}; the limit is ${show(LIMITS[limit])}. ${remedy}`,
  );
}
