/** A study whose part is finished as a lattice, on whichever model serves its shape. */
import type { Context } from '../../context';
import type { CellFigures } from '../../fem/periodic/moduli';
import { areaOf, boundsOf, volumeOf } from '../../geometry/measure';
import type { TriangleMesh } from '../../geometry/types';
import { shown } from '../../study/findings';
import { isOfCellAlone, withSpecimen } from '../../study/lattice';
import { isMeshShape } from '../../study/mesh';
import type { Study } from '../../study/schema';
import { Tiler } from '../../surface/lattice/tile';
import type { LatticeDesign } from '../../surface/lattice/types';
import { refineSurface } from '../../surface/refine';
import type { Solid } from '../../surface/types';
import type { Problem } from '../problem';
import { firstOctant, measureCell, sharesIn } from './measure';
import { solidZonesOf } from './zones';

/** Elements along the side of the exported cell, when it is homogenized; by dimension. */
const MEASURED = { 2: 96, 3: 48 };
/** Elements along a cell's side in the verification, and the most in all; by dimension. */
const VERIFIED = {
  2: { counts: [24, 20, 16, 12], most: 400_000 },
  3: { counts: [16, 14, 12, 10, 8], most: 1_500_000 },
};
/** An extent from here up is the whole envelope. */
const WHOLE = 1 - 1e-6;
const RESHAPINGS = 3;
/** The skin and the kept regions do not shrink with the shape, so it moves by more than the volume. */
const OVERSHOOT = 1.5;
const BYTES_PER_VERIFIED_CELL = 1200;

function exportedFigures(design: LatticeDesign, cell: TriangleMesh, context: Context): CellFigures {
  const { dimension, sizeMm: size } = design;
  const counts = Array<number>(dimension).fill(MEASURED[dimension]);
  const height = dimension === 3 ? size : boundsOf(cell.positions).max[2];
  const shares = sharesIn(cell, { min: [0, 0, 0], max: [size, size, height] }, counts, context);
  const solid = Float64Array.from(design.solid);
  if (dimension === 2) return measureCell(shares, { counts }, solid, context);
  const layout = { counts: counts.map((count) => count / 2), mirrored: true };
  return measureCell(firstOctant(shares, counts), layout, solid, context);
}

/** Elements small enough to tell the lattice's members apart, unless there would be too many. */
function resolvingSize(
  { model }: Problem,
  { mesh, volumeMm3, cell }: Solid,
  context: Context,
): number | undefined {
  const { dimension, elementCount, elementSizeMm } = model;
  const { counts, most } = VERIFIED[dimension];
  const area = areaOf(mesh);
  const elements = (h: number): number =>
    dimension === 2 ? elementCount * (elementSizeMm / h) ** 2 : volumeMm3 / h ** 3 + area / h ** 2;
  const room = Math.min(most, context.availableMemoryBytes / BYTES_PER_VERIFIED_CELL);
  return counts.map((count) => cell!.sizeMm / count).find((h) => elements(h) <= room);
}

/** @param prepare Lays a study of solid material on the grid or on a mesh. */
export async function createLatticeProblem(
  given: Study,
  context: Context,
  prepare: (study: Study, context: Context) => Promise<Problem>,
): Promise<Problem> {
  const study = withSpecimen(given);
  const unloaded = isOfCellAlone(study);
  // A part that is only filled, and never solved, may well be free to move.
  const warn = (message: string): void =>
    void (unloaded && message.startsWith('The supports leave') ? 0 : context.warn(message));
  const base = await prepare(study, { ...context, warn });
  const zonesFor = solidZonesOf(base);
  const unverified = (reason: string): undefined =>
    void context.warn(
      `The lattice part was not verified: ${reason} Its figures are those of the homogenized model, which takes the cells to be far smaller than the part.`,
    );
  return {
    ...base,
    detached: undefined,
    async finish(design) {
      const lattice = design.lattice!;
      const target = design.volumeFraction * base.envelopeVolumeMm3;
      const tiler = new Tiler(lattice, zonesFor(lattice.sizeMm), context);
      let extent = lattice.extent;
      let outer = await base.finish({ ...design, volumeFraction: extent });
      // Where the members cannot make up for a skin or a new volume, a shape that is free does.
      for (let round = 0; round < RESHAPINGS && lattice.extent < WHOLE; round++) {
        const ratio = tiler.shortfall(outer.mesh, target);
        if (ratio === 1 || (ratio > 1 && extent === 1)) break;
        extent = Math.min(1, extent * ratio ** OVERSHOOT);
        outer = await base.finish({ ...design, volumeFraction: extent });
      }
      const tiled = await tiler.tile(outer.mesh, target);
      // Flat faces come out of the cut as a few long triangles, which could not carry a map of stress.
      const mesh = refineSurface(tiled.mesh, lattice.sizeMm);
      const figures = exportedFigures(lattice, tiled.cell, context);
      const cell = { sizeMm: lattice.sizeMm, mesh: tiled.cell, figures };
      return { mesh, volumeMm3: volumeOf(mesh), level: outer.level, cell };
    },
    async verify(solid) {
      if (unloaded) return undefined;
      if (study.bodies.some(({ shape }) => isMeshShape(shape)))
        return unverified("an imported mesh cannot resolve the lattice's members.");
      const size = study.surface?.verificationCellSize ?? resolvingSize(base, solid, context);
      const coarsest = solid.cell!.sizeMm / VERIFIED[base.model.dimension].counts.at(-1)!;
      if (size === undefined) {
        return unverified(
          `its members need elements of ${shown(coarsest)} mm, which are very many. Set "surface.verificationCellSize" to that to go ahead.`,
        );
      }
      if (size > 1.01 * coarsest) {
        context.warn(
          `"surface.verificationCellSize" is too coarse for the lattice's members, so the part seems stiffer and stronger than it is. Use ${shown(coarsest)} mm or less.`,
        );
      }
      return base.verify(solid, size);
    },
  };
}
