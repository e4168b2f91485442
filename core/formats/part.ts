/** Any part file as one closed, manifold, outward solid in mm, with faces. */
import { InputError } from '../errors';
import { makeSolid } from '../geometry/repair';
import { IDENTITY, scaling, transformMesh } from '../geometry/transform';
import type { TriangleMesh } from '../geometry/types';
import { checkLimit } from '../study/limits';
import type { Facets, LengthUnit } from '../study/shapes';
import { MM_PER_UNIT } from '../study/units';
import { read3mf } from './3mf-reader';
import { readObj } from './obj-reader';
import { recentPart, rememberPart } from './recent-parts';
import { readStep } from './step-reader';
import { readStl } from './stl-reader';

export type PartFormat = 'step' | 'stl' | '3mf' | 'obj';

export interface ImportedPart {
  /** Shared with later calls for the same file: do not change it, or transfer its arrays. */
  readonly mesh: TriangleMesh;
  /** Sentences that say what was mended or left out. */
  readonly repairs: readonly string[];
  /** Absent for STL and OBJ, which state none. */
  readonly statedUnits?: LengthUnit;
}

/** No part is a thousand kilometres long, and products of such numbers overflow in 32 bits. */
const LARGEST_COORDINATE = 1e9;

/** By the name's ending; undefined for any other kind of file. */
export function partFormatOf(name: string): PartFormat | undefined {
  const ending = /\.(\w+)$/.exec(name.toLowerCase())?.[1];
  if (ending === 'stp' || ending === 'p21') return 'step';
  return (['step', 'stl', '3mf', 'obj'] as const).find((format) => format === ending);
}

async function parse(
  format: PartFormat,
  name: string,
  bytes: Uint8Array,
  facets: Facets,
): Promise<ImportedPart> {
  let source: { mesh: TriangleMesh; units?: LengthUnit; notes?: string[] };
  if (format === 'step') source = await readStep(bytes, name, facets);
  else if (format === '3mf') source = read3mf(bytes, name);
  else source = { mesh: format === 'stl' ? readStl(bytes, name) : await readObj(bytes, name) };
  if (source.mesh.triangles.length === 0) {
    throw new InputError('empty-part', `"${name}" holds no triangles. Export the part again.`);
  }
  if (!source.mesh.positions.every((value) => Math.abs(value) < LARGEST_COORDINATE)) {
    throw new InputError(
      'bad-coordinate',
      `"${name}" is damaged: it has a coordinate that is huge or not a number. Export it again.`,
    );
  }
  const inMm = format === '3mf' ? toMm(source.mesh, source.units) : source.mesh;
  const { mesh, repairs } = await makeSolid(inMm, `"${name}"`);
  const statedUnits = source.units ?? (format === 'step' ? 'mm' : undefined);
  return { mesh, repairs: [...(source.notes ?? []), ...repairs], statedUnits };
}

const toMm = (mesh: TriangleMesh, units: LengthUnit = 'mm'): TriangleMesh =>
  transformMesh(mesh, units === 'mm' ? IDENTITY : scaling(MM_PER_UNIT[units]));

/**
 * The last few files are remembered by content. Faces and triangles are numbered the same whatever
 * the units. Throws InputError.
 * @param units For STL and OBJ; a file that states its units is read in those.
 * @param facets For STEP.
 */
export async function readPart(
  name: string,
  bytes: Uint8Array,
  units?: LengthUnit,
  facets: Facets = 'fine',
): Promise<ImportedPart> {
  const format = partFormatOf(name);
  if (!format) {
    throw new InputError(
      'unknown-format',
      `"${name}" is not a kind of part that Loadpath reads. Export it as STEP (best), 3MF, STL or OBJ.`,
    );
  }
  if (bytes.length === 0) throw new InputError('empty-part', `"${name}" is empty.`);
  checkLimit('fileBytes', bytes.length, `"${name}"`);
  const key = format === 'step' && facets === 'coarse' ? `${name}.coarse` : name;
  const part = recentPart(key, bytes) ?? (await parse(format, name, bytes, facets));
  rememberPart(key, bytes, part);
  return part.statedUnits ? part : { ...part, mesh: toMm(part.mesh, units) };
}
