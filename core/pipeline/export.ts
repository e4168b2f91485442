/** From a result to the bytes of a file, in the input's coordinates and in mm. */
import type { Context } from '../context';
import { InputError } from '../errors';
import { write3mf } from '../formats/write-3mf';
import { writeGridDeck } from '../formats/write-grid-deck';
import { writeMembers } from '../formats/write-members';
import { writeMeshDeck } from '../formats/write-mesh-deck';
import { writeObj } from '../formats/write-obj';
import { writeDxf, writeSvg } from '../formats/write-outline';
import { writeStl } from '../formats/write-stl';
import { writeVtu, type SurfaceField } from '../formats/write-vtu';
import { boundsOf } from '../geometry/measure';
import { sectionLoops, type Loop } from '../geometry/section';
import type { TriangleMesh } from '../geometry/types';
import { componentsOf } from '../study/assembly';
import { withSpecimen } from '../study/lattice';
import { resolveMaterial } from '../study/materials';
import { usesMeshModel } from '../study/mesh';
import type { Study } from '../study/schema';
import { writeStep } from '../surface/brep';
import { checkPrinting, type PrintMap } from '../surface/print';
import { discretizeSolid } from './discretize-solid';
import { EXPORT_FORMATS, type ExportFormat } from './export-formats';
import { setUpMesh } from './mesh/setup';
import { sharesInside } from './mesh/verify';
import { buildPart } from './part';
import { printSettingsOf } from './printing';
import { writeReport } from './report';
import type { Summary } from './summary';
import type { RunResult, SolveResult, SurfaceFields } from './types';

/** What the writers need of an optimization or of an analysis. */
interface Source {
  readonly study: Study;
  readonly summary: Summary;
  readonly name: string;
  readonly mesh: TriangleMesh;
  readonly union?: TriangleMesh;
  readonly cell?: TriangleMesh;
  readonly fields: readonly SurfaceFields[];
  readonly context: Context;
}

const printMaps = ({ study, summary, mesh, context }: Source): PrintMap[] =>
  summary.printChecks ? checkPrinting(mesh, printSettingsOf(study), context).maps : [];

function vtuFields(source: Source): SurfaceField[] {
  const names = source.fields.map(({ name }) => name);
  const results = source.fields.flatMap(
    ({ name, displacement, stress, temperatureRise }, c): SurfaceField[] => {
      if (temperatureRise)
        return [{ name: 'temperature rise (K)', per: 'vertex', values: temperatureRise }];
      const label = names.indexOf(name) === c ? name : `${name} (${c + 1})`;
      return [
        { name: `${label}: displacement (mm)`, per: 'vertex', values: displacement },
        { name: `${label}: von Mises stress (MPa)`, per: 'vertex', values: stress },
      ];
    },
  );
  const maps = printMaps(source).map((map) => ({
    ...map,
    name: map.unit ? `${map.id} (${map.unit})` : map.id,
  }));
  return [...results, ...maps];
}

/** The optimizer's own elements are too coarse for a lattice's members. */
function latticeDeckSize({ verification }: Summary): number {
  if (verification) return verification.cellSize;
  throw new InputError(
    'lattice-not-verified',
    "A lattice's deck holds the elements that it was verified on, and this one was not verified. Run it with supports, loads and verification.",
  );
}

async function deck({ study, summary, name, mesh, context }: Source): Promise<Uint8Array> {
  if (study.heat) {
    throw new InputError(
      'not-for-heat',
      'A deck holds supports and loads, which a study of heat lacks. Export the part or a VTU file.',
    );
  }
  if (componentsOf(study).length > 0) {
    context.warn(
      'The deck holds the part alone, without the components that hold or load it. Export those with "loadpath condense".',
    );
  }
  const fine = summary.lattice && latticeDeckSize(summary);
  if (usesMeshModel(study)) {
    const sized = fine ? { ...study, mesh: { ...study.mesh, cellSize: fine } } : study;
    const setup = await setUpMesh(sized, context);
    const shares = summary.status === 'solved' ? undefined : sharesInside(setup.shape, mesh);
    return writeMeshDeck(setup.mesh, name, shares);
  }
  const part = await buildPart(study, context, summary.cellSize);
  const setUp = { study, part, material: resolveMaterial(study.material) };
  return writeGridDeck(discretizeSolid(setUp, mesh, fine ?? summary.cellSize, context), name);
}

function step({ summary, name, mesh, union, context }: Source, faceted: boolean): Uint8Array {
  if (summary.part?.cell && !faceted) {
    throw new InputError(
      'not-for-lattice',
      'A lattice has too many faces to fit smooth ones. Export it as STL, 3MF or faceted STEP.',
    );
  }
  const file = writeStep({ mesh, union }, { cellSizeMm: summary.cellSize, name, faceted }, context);
  if (!faceted || !summary.step) summary.step = file.summary;
  return file.bytes;
}

function outlineOf(mesh: TriangleMesh): Loop[] {
  const { min, max } = boundsOf(mesh.positions);
  const loops = sectionLoops(mesh, (min[2] + max[2]) / 2);
  if (loops.length > 0) return loops;
  throw new InputError(
    'empty-section',
    'The part has no outline halfway up z. Export it as a solid.',
  );
}

function memberTable({ summary }: Source): Uint8Array {
  if (summary.components) return writeMembers(summary.components);
  throw new InputError(
    'no-components',
    'This part is not made of bars, rods or blocks, so it has no table of members. Run it with the method "ggp" or "mna".',
  );
}

function oneCell({ cell }: Source): Uint8Array {
  if (cell) return writeStl(cell);
  throw new InputError(
    'no-lattice',
    'This part is no lattice, so it has no cell. The methods "microstructure" and "two-scale" make one.',
  );
}

const WRITERS: Record<ExportFormat, (source: Source) => Uint8Array | Promise<Uint8Array>> = {
  stl: ({ mesh }) => writeStl(mesh),
  '3mf': ({ mesh, name }) => write3mf(mesh, name),
  obj: ({ mesh, name }) => writeObj(mesh, name),
  step: (source) => step(source, false),
  'step-faceted': (source) => step(source, true),
  dxf: ({ mesh }) => writeDxf(outlineOf(mesh)),
  svg: ({ mesh, name }) => writeSvg(outlineOf(mesh), name),
  members: memberTable,
  cell: oneCell,
  vtu: (source) => writeVtu(source.mesh, vtuFields(source)),
  inp: deck,
  report: (source) => writeReport({ ...source, maps: printMaps(source) }),
};

/** A STEP export also records its own figures in `result.summary.step`. */
export async function exportResult(
  format: ExportFormat,
  study: Study,
  result: Omit<RunResult, 'design'> | SolveResult,
  context: Context,
): Promise<Uint8Array> {
  const { summary, fields = [] } = result;
  const mesh = 'surface' in result ? result.surface : result.solid?.mesh;
  if (!mesh) {
    throw new InputError(
      'no-surface',
      `This run stopped before its surface was made, so there is no ${EXPORT_FORMATS[format].title} ` +
        'to export. Run it again with the surface.',
    );
  }
  const { union, cell } = ('solid' in result && result.solid) || {};
  const name = study.name || 'Part';
  return WRITERS[format]({
    study: withSpecimen(study),
    summary,
    name,
    mesh,
    union,
    cell: cell?.mesh,
    fields,
    context,
  });
}
