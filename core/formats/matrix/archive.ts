/**
 * Loadpath's own superelement file (.lpse), which loses nothing. It is a zip archive: model.json is
 * the superelement, with each typed array replaced by the name of an entry of little-endian bytes.
 */
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import * as z from 'zod';
import { InputError } from '../../errors';
import { NO_NODE } from '../../fem/mesh/types';
import type { Superelement } from '../../fem/superelement/types';
import type { SparseMatrix } from '../../solvers/sparse';
import { checkLimit } from '../../study/limits';
import { vec3Schema } from '../../study/shapes';
import { baseName, CUT_SHORT, faultIn } from '../source';

const VERSION = 1;

const integers = z.instanceof(Int32Array);
const reals = z.instanceof(Float64Array);
const finite = reals.refine((values) => values.every(Number.isFinite));

const isWhole = ({ rowCount, columnCount, rowStart, columns, values }: SparseMatrix): boolean =>
  rowStart.length === rowCount + 1 &&
  rowStart.every((start, i) => start >= (rowStart[i - 1] ?? 0)) &&
  rowStart[rowCount] === columns.length &&
  values.length === columns.length &&
  columns.every((column) => column >= 0 && column < columnCount);

const matrix = z
  .object({
    rowCount: z.int(),
    columnCount: z.int(),
    rowStart: integers,
    columns: integers,
    values: finite,
  })
  .refine(isWhole);

const schema = z
  .object({
    nodeIds: integers,
    positions: reals,
    axes: z.array(z.tuple([z.int(), z.tuple([vec3Schema, vec3Schema, vec3Schema])])),
    dofs: integers,
    stiffness: matrix,
    mass: matrix.optional(),
    loads: z.array(
      z.object({
        name: z.string(),
        forces: finite,
        offsets: finite.optional(),
        work: z.number().optional(),
      }),
    ),
    recovery: z.object({ dofs: integers, matrix }).optional(),
    faces: z.array(
      z.object({ corners: z.array(z.int()).min(2).max(4), midsides: z.array(z.int()) }),
    ),
    sets: z.array(z.object({ name: z.string(), nodes: integers })),
  })
  .refine(({ nodeIds, positions, axes, dofs, stiffness, mass, loads, recovery, faces, sets }) => {
    const isNode = (node: number): boolean => node >= 0 && node < nodeIds.length;
    const isCode = (code: number): boolean => code < 6 * nodeIds.length;
    const recovered = recovery?.dofs.length ?? 0;
    const sizes = [
      ...[stiffness, mass ?? stiffness].flatMap((each) => [each.rowCount, each.columnCount]),
      ...loads.map(({ forces }) => forces.length),
      recovery?.matrix.columnCount ?? dofs.length,
    ];
    return (
      positions.length === 3 * nodeIds.length &&
      dofs.every(isCode) &&
      sizes.every((size) => size === dofs.length) &&
      (!recovery || (recovery.dofs.every(isCode) && recovery.matrix.rowCount === recovered)) &&
      loads.every(({ offsets }) => (offsets?.length ?? recovered) === recovered) &&
      axes.every(([node]) => isNode(node)) &&
      sets.every(({ nodes }) => nodes.every(isNode)) &&
      faces.every(
        ({ corners, midsides }) =>
          corners.every(isNode) && midsides.every((node) => node === NO_NODE || isNode(node)),
      )
    );
  });

export const isArchive = (bytes: Uint8Array): boolean =>
  bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3;

export function writeArchive(superelement: Superelement): Uint8Array {
  const entries: Record<string, Uint8Array> = {};
  const model = { version: VERSION, ...superelement, axes: [...superelement.axes] };
  const json = JSON.stringify(model, (_, value: unknown) => {
    if (!(value instanceof Float64Array || value instanceof Int32Array)) return value;
    const entry = `${Object.keys(entries).length}.${value instanceof Int32Array ? 'i32' : 'f64'}`;
    entries[entry] = new Uint8Array(value.slice().buffer);
    return { entry };
  });
  // Dense stiffnesses hardly compress.
  return zipSync({ 'model.json': strToU8(json), ...entries }, { level: 0, mtime: '2000-01-01' });
}

export function readArchive(bytes: Uint8Array, path: string): Superelement {
  let model: { version?: unknown } | undefined;
  try {
    let size = 0;
    const entries = unzipSync(bytes, {
      filter({ originalSize }) {
        checkLimit('unpackedBytes', (size += originalSize), `"${baseName(path)}"`);
        return true;
      },
    });
    model = JSON.parse(strFromU8(entries['model.json']), (_, value: { entry?: string } | null) => {
      if (typeof value?.entry !== 'string') return value;
      const { buffer } = Uint8Array.from(entries[value.entry]);
      return value.entry.endsWith('i32') ? new Int32Array(buffer) : new Float64Array(buffer);
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  if (typeof model?.version === 'number' && model.version > VERSION) {
    throw faultIn(path, 'was written by a newer Loadpath. Update Loadpath to read it.');
  }
  const { data } = schema.safeParse(model);
  if (!data) throw faultIn(path, `is not a whole Loadpath superelement. ${CUT_SHORT}`);
  return { ...data, axes: new Map(data.axes) };
}
