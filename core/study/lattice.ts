/** What the rest of a study must know about lattices. Their settings are the methods' parameters. */
import { keysInUse } from './goal';
import type { Study } from './schema';

export const LATTICE_METHODS = ['microstructure', 'two-scale'] as const;

export const designsLattice = ({ method }: Pick<Study, 'method'>): boolean =>
  LATTICE_METHODS.some((name) => name === method?.name);

const LOADING = ['supports', 'loadCases', 'springs', 'assembly', 'pointMasses', 'heat'];

/** Whether a study is about a cell alone, and so needs neither supports nor loads. */
export const isOfCellAlone = (study: Study): boolean =>
  study.method?.name === 'microstructure' && !keysInUse(study).some((key) => LOADING.includes(key));

const SPECIMEN = { cells: 3, cellSizeMm: 10, elementsPerCell: 4 };

/** Gives a study of a cell alone, if it has no body, a block of a few cells to fill. */
export function withSpecimen(study: Study): Study {
  if (study.bodies.length > 0 || !isOfCellAlone(study)) return study;
  const given = study.method?.unitCellSize;
  const size = typeof given === 'number' && given > 0 ? given : SPECIMEN.cellSizeMm;
  const side = SPECIMEN.cells * size;
  const height = study.mesh?.formulation ? (study.mesh.thickness ?? size / 2) : side;
  return {
    ...study,
    bodies: [
      {
        name: 'specimen',
        role: 'design',
        shape: { type: 'box', min: [0, 0, 0], max: [side, side, height] },
      },
    ],
    mesh: { cellSize: size / SPECIMEN.elementsPerCell, ...study.mesh },
    method: { ...study.method, unitCellSize: given ?? size, skin: study.method?.skin ?? 0 },
  };
}
