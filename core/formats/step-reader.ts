/** Reads STEP through OpenCASCADE, which converts to mm and places the instances of an assembly. */
import type { Occt, OcctMesh } from 'occt-import-js';
import { InputError } from '../errors';
import { isClosed } from '../geometry/edges';
import { fitCylinder, fitPlane } from '../geometry/fit';
import { loadManifold } from '../geometry/manifold';
import { areaVector, boundsOf, diagonalOf } from '../geometry/measure';
import { joinMeshes } from '../geometry/mesh-parts';
import { closedShells } from '../geometry/repair';
import { weldIdentical } from '../geometry/repair/weld';
import type { FaceSurface, TriangleMesh, Vec3 } from '../geometry/types';
import { add, dot, normalize, pointAt } from '../geometry/vec3';
import { checkLimit } from '../study/limits';
import type { Facets, LengthUnit } from '../study/shapes';
import { within } from '../watchdog';
import { canonical, damageOf } from './step-text';
import { decodeData } from './text';

/**
 * How far chords stray from the surface, as a share of the part's size, and the largest turn between
 * two: a bore has 63 fine ones or more. Studies pick triangles by number, so these must never change.
 */
const TESSELLATION = {
  fine: { linearDeflection: 1e-4, angularDeflection: 0.2 },
  coarse: { linearDeflection: 5e-4, angularDeflection: 0.6 },
};

/** And as much again for each MiB. Some damage sends OpenCASCADE into an endless loop. */
const PATIENCE_SECONDS = 60;

const UNIT_MARKS: readonly (readonly [RegExp, LengthUnit])[] = [
  [/CONVERSION_BASED_UNIT\s*\(\s*'INCH/i, 'inch'],
  [/CONVERSION_BASED_UNIT\s*\(\s*'F(OO|EE)T/i, 'ft'],
  [/\.MILLI\.\s*,\s*\.METRE\./, 'mm'],
  [/\.CENTI\.\s*,\s*\.METRE\./, 'cm'],
  [/\.MICRO\.\s*,\s*\.METRE\./, 'um'],
  [/\$\s*,\s*\.METRE\./, 'm'],
];

let loading: Promise<Occt> | undefined;
let printed: string[] = [];

function loadOcct(): Promise<Occt> {
  // OpenCASCADE prints its complaints, and standard output is not ours to fill.
  const print = (line: string): void => void (printed.length < 100 && printed.push(line));
  loading ??= import('occt-import-js').then(({ default: create }) =>
    create({ print, printErr: print }),
  );
  return loading;
}

/** The tessellation's vertices are exact, so a fit to them is the face's own surface. */
function surfaceOf(
  mesh: TriangleMesh,
  normals: number[],
  first: number,
  last: number,
): FaceSurface {
  const vertices = [...new Set(mesh.triangles.subarray(3 * first, 3 * last + 3))];
  const points = vertices.map((vertex) => pointAt(mesh.positions, vertex));
  const tolerance = 1e-6 * diagonalOf(boundsOf(points.flat())) + 1e-6;
  let sum: Vec3 = [0, 0, 0];
  for (let t = first; t <= last; t++) sum = add(sum, areaVector(mesh, t));
  const own = vertices.map((vertex) => pointAt(normals, vertex));
  const straight = own.every((normal) => Math.abs(dot(normal, own[0])) > 1 - 1e-8);
  // Edges that are intersection curves lie on a face only within the file's tolerance.
  if (straight) return fitPlane(points, normalize(sum), 1e3 * tolerance) ?? { type: 'freeform' };
  const cylinder = fitCylinder(points, own, 200 * tolerance);
  const upright = cylinder && own.every((normal) => Math.abs(dot(normal, cylinder.axis)) < 0.05);
  return upright ? cylinder : { type: 'freeform' };
}

function convert(source: OcctMesh, faces: FaceSurface[], notes: string[]): TriangleMesh {
  const positions = new Float64Array(source.attributes.position.array);
  const triangles = new Uint32Array(source.index.array);
  const faceIds = new Int32Array(triangles.length / 3).fill(-1);
  const normals = source.attributes.normal?.array ?? [];
  for (const { first, last } of source.brep_faces) {
    if (last < first) notes.push(`Face ${faces.length} could not be tessellated.`);
    faceIds.fill(faces.length, first, last + 1);
    faces.push(surfaceOf({ positions, triangles }, normals, first, last));
  }
  return weldIdentical({ positions, triangles, faceIds, faces });
}

function refuse(name: string, fault: string): never {
  throw new InputError('bad-step', `"${name}" ${fault}`);
}

/** The text from its first keyword on, and the fault of a file that may still give whole solids. */
function checked(bytes: Uint8Array, name: string): { text: string; damage?: string } {
  const whole = canonical(decodeData(bytes));
  const start = whole.indexOf('ISO-10303-21');
  if (start < 0) refuse(name, 'is not a STEP file: it does not start with "ISO-10303-21".');
  const text = whole.slice(start);
  if (!text.includes('END-ISO-10303-21'))
    refuse(name, 'is cut short: its last line is missing. Export it again.');
  const { malformed, missing } = damageOf(text);
  if (malformed) refuse(name, `is damaged: #${malformed} is malformed. Export it again.`);
  return { text, damage: missing ? `it uses #${missing} and does not define it` : undefined };
}

async function tessellate(
  text: string,
  name: string,
  facets: Facets,
): Promise<readonly OcctMesh[]> {
  const occt = await loadOcct();
  printed = [];
  const bytes = new TextEncoder().encode(text);
  const seconds = Math.round(PATIENCE_SECONDS * (1 + bytes.length / 2 ** 20));
  const outcome = within(seconds, () => {
    try {
      return { meshes: occt.ReadStepFile(bytes, TESSELLATION[facets]).meshes };
    } catch {
      return {};
    }
  });
  const meshes = outcome?.meshes;
  // The library's memory cannot be trusted after a failure, so the next file gets a new copy.
  if (!meshes) loading = undefined;
  if (!outcome) {
    const remedy = 'Export it again, or as 3MF or STL.';
    refuse(name, `was still not read after ${seconds} s, and is probably damaged. ${remedy}`);
  }
  const line = /Line (\d+)/.exec(printed.join(' '))?.[1];
  if (!meshes)
    refuse(
      name,
      `is damaged${line ? ` near line ${line}` : ''} and cannot be read. Export it again.`,
    );
  const filled = meshes.filter((mesh) => mesh.index.array.length > 0);
  if (filled.length === 0) refuse(name, 'holds no solid or surface. Export the part as a solid.');
  return filled;
}

/** The solids side by side, in mm, with faces numbered in the file's order. */
export async function readStep(
  bytes: Uint8Array,
  name: string,
  facets: Facets = 'fine',
): Promise<{ mesh: TriangleMesh; units?: LengthUnit; notes: string[] }> {
  // Both are compiled in the background meanwhile. A failure shows where they are awaited.
  void Promise.allSettled([loadOcct(), loadManifold()]);
  const { text, damage } = checked(bytes, name);
  const sources = await tessellate(text, name, facets);
  const count = sources.reduce((sum, source) => sum + source.index.array.length / 3, 0);
  checkLimit('triangles', count, `"${name}"`);
  const faces: FaceSurface[] = [];
  const notes: string[] = [];
  const meshes = sources.map((source) => convert(source, faces, notes));
  const solids = meshes.filter(isClosed);
  // Open shells are mended together, as they may be the faces of one solid that was never sewn.
  const open = meshes.filter((mesh) => !solids.includes(mesh));
  if (damage && open.length > 0)
    refuse(name, `is damaged: ${damage}, and faces are missing. Export it again.`);
  if (damage) notes.push(`The solids are closed, but ${damage}. Check that nothing is missing.`);
  if (open.length > 0 && solids.length > 0) {
    const mended = await closedShells(joinMeshes(open), notes);
    if (mended) solids.push(mended);
    else notes.push(`Left out ${open.length} open surface${open.length > 1 ? 's' : ''}.`);
  }
  const units = UNIT_MARKS.find(([mark]) => mark.test(text))?.[1];
  return { mesh: joinMeshes(solids.length > 0 ? solids : open), units, notes };
}
