/** What the methods that design a repeating cell have in common. */
import * as z from 'zod';
import { InputError } from '../errors';
import { KEEP } from '../fem/model';
import { filledPart } from '../fem/periodic/filled';
import { boundsOf } from '../geometry/measure';
import { subtract } from '../geometry/vec3';
import { DensityField, type Interpolation } from '../optimize/fields/density';
import { LatticeAnalysis } from '../optimize/lattice/analysis';
import { CellDesign, LatticeField } from '../optimize/lattice/design';
import { sensitivityNumbers } from '../optimize/sensitivity-numbers';
import type { Composition, Response } from '../optimize/types';
import { evolveVolume, ranking, type RankingUpdater } from '../optimize/updaters/ranking';
import { shown } from '../study/findings';
import { MOST_CELLS } from '../surface/lattice/tile';
import { targetVolumeOf, type MethodSetup } from './method';

export const latticeParameters = {
  unitCellSize: z
    .number()
    .positive()
    .optional()
    .describe('In mm: the side of the cell that repeats. By default a few hundred fill the part.')
    .meta({ title: 'Lattice cell' }),
  skin: z
    .number()
    .nonnegative()
    .optional()
    .describe(
      'In mm: a solid wall around the lattice. By default a twelfth of the cell in 2D, and none in 3D, where it traps powder.',
    ),
  drainHoles: z
    .number()
    .min(0)
    .max(0.6)
    .default(0.2)
    .describe(
      'The diameter of the channels that keep a 3D cell open, as a share of its side; 0 allows closed cells.',
    ),
  resolution: z
    .int()
    .min(8)
    .max(256)
    .multipleOf(2)
    .optional()
    .describe(
      'Elements along a side of the cell, an even number: 48 in 2D and 32 in 3D by default, and more for a light cell.',
    ),
  cellFilterRadius: z
    .number()
    .min(1)
    .max(16)
    .optional()
    .describe(
      "In the cell's elements; by default a sixteenth of the resolution, from 1.5 to 3, or to 2 in 3D.",
    ),
};
type LatticeParameters = z.infer<z.ZodObject<typeof latticeParameters>>;

/** The resolution is `perShare` over the solid's share, which keeps members a few elements thick. */
const DEFAULTS = {
  2: { least: 48, most: 128, perShare: 18, filterRadius: 3 },
  3: { least: 32, most: 48, perShare: 5, filterRadius: 2 },
};
/** Of a 3D cell's elements times the filter's weights for each, which are stored. */
const MOST_WEIGHTS = 6e7;
/** How many cells fill the envelope by default. */
const DEFAULT_CELLS = { 2: 300, 3: 200 };
const ROUND_SIZES = [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];
/** The density of an element that has been removed. */
export const VOID_DENSITY = 1e-6;
const VOID_STIFFNESS = 1e-9;

/** The lattice's cell size: the study's, or a round one. Refuses one that could not be exported. */
function cellSizeOf(
  { model, monitor }: MethodSetup,
  given: number | undefined,
  extent: number,
): number {
  const { dimension, elementCount, elementSizeMm } = model;
  const centres = new Float64Array(3 * elementCount);
  for (let e = 0; e < elementCount; e++) model.centroid(e, centres.subarray(3 * e));
  const { min, max } = boundsOf(centres);
  const sides = subtract(max, min)
    .slice(0, dimension)
    .map((side) => side + elementSizeMm);
  const measure = dimension === 3 ? model.totalVolumeMm3 : elementCount * elementSizeMm ** 2;
  const box = sides.reduce((product, side) => product * side);
  const most = MOST_CELLS[dimension];
  const finest = Math.max((extent * measure) / most.part, box / most.box) ** (1 / dimension);
  const coarsest = Math.min(...sides) / 2;
  if (given === undefined) {
    const usual = ((extent * measure) / DEFAULT_CELLS[dimension]) ** (1 / dimension);
    const size = Math.max(1.2 * finest, Math.min(usual, coarsest));
    const sizes = ROUND_SIZES.map((round) => Number(`${round}e${Math.floor(Math.log10(size))}`));
    return sizes.sort((a, b) => Math.abs(a - size) - Math.abs(b - size))[0];
  }
  if (given < finest) {
    throw new InputError(
      'lattice-too-fine',
      `Lattice cells of ${given} mm are too many to export for this part. Use a "method.unitCellSize" of ${shown(1.05 * finest, 2)} or more.`,
    );
  }
  if (given > 1.01 * coarsest && model.loadCases.length > 0) {
    monitor.warn(
      `Fewer than two lattice cells of ${given} mm span the part, so it will not behave as the homogenized model does. Go by the verification, or lower "method.unitCellSize".`,
    );
  }
  return given;
}

export interface Shares {
  /** Of the envelope: what is kept solid. */
  readonly kept: number;
  /** Of the rest: the material that the goal leaves for it. */
  readonly free: number;
}

export function sharesOf({ study, model }: MethodSetup): Shares {
  const solid = model.volumes.reduce((sum, v, e) => sum + (model.roles[e] === KEEP ? v : 0), 0);
  const kept = solid / model.totalVolumeMm3;
  return { kept, free: kept < 1 ? (targetVolumeOf(study) - kept) / (1 - kept) : 1 };
}

export interface Lattice {
  readonly design: CellDesign;
  readonly field: LatticeField;
  readonly analysis: LatticeAnalysis;
  readonly sizeMm: number;
  /** To spread into the method's Composition. */
  readonly parts: Pick<Composition, 'field' | 'analysis' | 'lattice' | 'targetVolumeFraction'>;
}

/**
 * Both scales start solid.
 * @param cellShare The share of the cell that is to end solid.
 * @param extent The share of the envelope that the lattice and the kept regions are to take up.
 */
export function composeLattice(
  setup: MethodSetup,
  p: LatticeParameters & { readonly penalty: number },
  cellShare: number,
  { filtersDensity, extent = 1 }: { filtersDensity?: boolean; extent?: number },
): Lattice {
  const { study, model, state, monitor } = setup;
  const { dimension } = model;
  const usual = DEFAULTS[dimension];
  const resolution =
    p.resolution ??
    Math.min(usual.most, Math.max(usual.least, 8 * Math.round(usual.perShare / cellShare / 8)));
  const filterRadius =
    p.cellFilterRadius ?? Math.min(usual.filterRadius, Math.max(1.5, resolution / 16));
  if (dimension === 3 && (resolution * filterRadius) ** 3 / 2 > MOST_WEIGHTS) {
    throw new InputError(
      'not-enough-memory',
      `A 3D cell of ${resolution} elements a side with a filter of ${shown(filterRadius)} is too large. Lower "method.resolution" or "method.cellFilterRadius".`,
    );
  }
  const part = filledPart(model, monitor, study.solver?.tolerance);
  const interpolation: Interpolation = { penalty: p.penalty, voidStiffness: VOID_STIFFNESS };
  const drainHoles = dimension === 3 && cellShare < 1 ? p.drainHoles : 0;
  const settings = { resolution, filterRadius, filtersDensity, interpolation, drainHoles };
  const design = new CellDesign(model, state, part.solid, settings, monitor);
  const open = design.channels.length / design.model.elementCount;
  if (cellShare > 1 - open) {
    throw new InputError(
      'cell-too-full',
      `The cell is to be ${shown(100 * cellShare)}% solid, but its drain holes take ${shown(100 * open)}%. Lower "method.drainHoles" or the volume fraction.`,
    );
  }
  const shape = new DensityField(model, state, {
    start: 1,
    interpolation,
    smoothingRadiusMm: 2 * model.elementSizeMm,
  });
  const sizeMm = cellSizeOf(setup, p.unitCellSize, extent);
  const skinMm = p.skin ?? (dimension === 2 ? sizeMm / 12 : 0);
  const field = new LatticeField(model, shape, design, { sizeMm, skinMm });
  const analysis = new LatticeAnalysis(part, field, state);
  const lattice = {
    shape: shape.layout.density,
    design: () => field.lattice(),
    figures: () => design.figures(),
  };
  const targetVolumeFraction = targetVolumeOf(study);
  return {
    design,
    field,
    analysis,
    sizeMm,
    parts: { field, analysis, lattice, targetVolumeFraction },
  };
}

export interface Evolution {
  readonly updater: RankingUpdater;
  /** Whether the design that was analysed last has the target volume. */
  arrived(): boolean;
}

/**
 * BESO on one scale, which never reports convergence by itself.
 * @param start The share of the volume that is solid at first.
 */
export function evolution(
  { model, field, state }: Pick<CellDesign, 'model' | 'field' | 'state'>,
  objective: Response,
  smooth: (numbers: Float64Array) => void,
  [start, target]: readonly [start: number, target: number],
  { penalty, evolutionRate }: { readonly penalty: number; readonly evolutionRate: number },
): Evolution {
  const schedule = state.numbers('schedule', { volume: start });
  const updater = ranking(model, field, state, {
    sensitivities: (out) => sensitivityNumbers(model, field, objective, penalty, out),
    nextVolume: (present) => (schedule.volume = evolveVolume(present, target, evolutionRate)),
    startVolume: start,
    filter: { apply: (_, out) => smooth(out) },
    averageHistory: true,
    maxAddition: 1,
    voidValue: VOID_DENSITY,
    tolerance: -1,
  });
  return { updater, arrived: () => schedule.volume === target };
}

/** BESO on the cell. A solid cell is the same everywhere, so it starts with a hole at its centre. */
export function cellEvolution(
  design: CellDesign,
  objective: Response,
  target: number,
  p: Parameters<typeof evolution>[4],
): Evolution {
  const { field, filter, settings, channels, model } = design;
  const centre = design.elementsWhere((at) =>
    at.every((offset) => Math.abs(offset) * settings.resolution < 1),
  );
  const holes = new Set(target < 1 ? [...centre, ...channels] : []);
  for (const e of holes) field.variables[e] = VOID_DENSITY;
  const smooth = (numbers: Float64Array): void => {
    filter.apply(numbers, numbers);
    design.keepOpen(numbers);
  };
  return evolution(design, objective, smooth, [1 - holes.size / model.elementCount, target], p);
}

/** Ends a run, and says so if the cell could not be made as light as it was to be. */
export function converged(
  { monitor }: MethodSetup,
  design: CellDesign,
  share: number,
): 'converged' {
  if (design.volumeFraction > 1.02 * share + 1 / design.model.elementCount) {
    monitor.warn(
      `The cell is ${shown(100 * design.volumeFraction)}% solid instead of ${shown(100 * share)}%, since less would cut its members. Raise "method.resolution".`,
    );
  }
  return 'converged';
}
