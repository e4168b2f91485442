/** Lays a part, its supports and its loads on the voxel grid. */
import type { Monitor } from '../../../context';
import { InputError } from '../../../errors';
import { boundsOf } from '../../../geometry/measure';
import { heldAxes } from '../../../geometry/rigid';
import { cellCount, nodeCount, type Grid, type Part, type Vec3 } from '../../../geometry/types';
import { add, scale } from '../../../geometry/vec3';
import { gridAround, volumeFractions } from '../../../geometry/voxelize';
import { loadCaseName } from '../../../study/labels';
import { checkLimit } from '../../../study/limits';
import { manufacturingOf } from '../../../study/manufacturing';
import type { Material } from '../../../study/material';
import type { Study } from '../../../study/schema';
import { gridElasticity, layeredStrength } from '../../layers';
import type { Anchor, ModelLoadCase } from '../../model';
import type { GridProblem } from '../types';
import { Cells, nodeCoordinates } from './cells';
import { keptCells } from './keep';
import { footprintOf, nodalForces, toSparseVector } from './loads';
import type { SampledFootprint, NodalForces } from './loads';
import { Pieces } from './pieces';
import { placePorts } from './ports';
import { heldNodes } from './supports';

/** Emptier cells add almost no stiffness, but they do add unknowns and wild stresses. */
export const LEAST_FILL = 0.01;
const TONNES_PER_MM3 = 1e-12;

function fillCells(part: Part, grid: Grid, monitor: Monitor): Cells {
  checkLimit('cells', cellCount(grid), 'The grid');
  const fill = volumeFractions(part.envelope, grid, monitor);
  for (let c = 0; c < fill.length; c++) if (fill[c] < LEAST_FILL) fill[c] = 0;
  if (!fill.some((share) => share > 0)) {
    throw new InputError(
      'part-too-thin',
      `The part is far thinner than the cells of ${grid.cellSizeMm} mm. Use a smaller "mesh.cellSize", and check the part's units.`,
    );
  }
  return new Cells(grid, fill);
}

function holdSupports(study: Study, part: Part, cells: Cells, held: Uint8Array): Anchor[] {
  return part.supportPatches.map((patch, s) => {
    const nodes = heldNodes(patch, cells, part.envelope);
    if (nodes.length === 0) {
      throw new InputError(
        'support-misses-cells',
        `${patch.label} is where the cells hold no material. Use a smaller "mesh.cellSize", or keep material under it.`,
      );
    }
    const axes = heldAxes(study.supports[s].fix);
    for (const node of nodes) held[node] |= axes;
    return { label: patch.label, role: 'support', nodes };
  });
}

/** In tonnes by node, the same along each axis. */
function placeMasses(
  study: Study,
  part: Part,
  cells: Cells,
  pieces: Pieces,
  anchors: Anchor[],
): NodalForces[] {
  return (study.pointMasses ?? []).map(({ mass, on }, m) => {
    const patch = part.loadPatches.at(-1)![m]!;
    const footprint = footprintOf(patch, cells, (p) => pieces.isLoose(p));
    // A share is negative where a cell's shape functions are extended, and a mass must not be.
    const shares = [
      ...nodalForces({ type: 'force', force: [1, 1, 1], on }, footprint, cells, patch.label),
    ].filter(([, [share]]) => share > 0);
    const total = shares.reduce((sum, [, [share]]) => sum + share, 0);
    anchors.push({
      label: patch.label,
      role: 'load',
      nodes: Int32Array.from(shares, ([node]) => node).toSorted(),
    });
    return new Map(shares.map(([node, share]) => [node, scale(share, mass / (1000 * total))]));
  });
}

function applyLoads(
  study: Study,
  part: Part,
  cells: Cells,
  pieces: Pieces,
  anchors: Anchor[],
  masses: readonly NodalForces[],
): ModelLoadCase[] {
  // Load cases often share a region, and then its corners too.
  const footprints = new Map<Float64Array, SampledFootprint>();
  return study.loadCases.map(({ loads, weight }, c) => {
    let acceleration: Vec3 | undefined;
    const forces: NodalForces[] = [];
    for (const [l, load] of loads.entries()) {
      const patch = part.loadPatches[c][l];
      if (load.type === 'acceleration') {
        acceleration = add(acceleration ?? [0, 0, 0], load.acceleration);
        for (const own of masses)
          forces.push(
            new Map([...own].map(([node, [mass]]) => [node, scale(load.acceleration, mass)])),
          );
      } else if (patch) {
        const footprint =
          footprints.get(patch.corners) ?? footprintOf(patch, cells, (p) => pieces.isLoose(p));
        footprints.set(patch.corners, footprint);
        const own = nodalForces(load, footprint, cells, patch.label);
        forces.push(own);
        const nodes = Int32Array.from(own.keys()).toSorted();
        anchors.push({ label: patch.label, role: 'load', nodes });
      }
    }
    return { name: loadCaseName(study, c), weight, forces: toSparseVector(forces), acceleration };
  });
}

/**
 * `part.envelope` may be any closed mesh that the patches lie on, such as an optimized part.
 * Pieces that no support holds are left out, unless there are no supports at all.
 * @param cellSizeOrGrid A cell size in mm, or a grid that covers the part.
 */
export function discretize(
  study: Study,
  part: Part,
  material: Material,
  cellSizeOrGrid: number | Grid,
  monitor: Monitor,
  { keepLoosePieces = false }: { keepLoosePieces?: boolean } = {},
): GridProblem {
  monitor.progress('Voxelizing', 0);
  const grid =
    typeof cellSizeOrGrid === 'number'
      ? gridAround(boundsOf(part.envelope.positions), cellSizeOrGrid)
      : cellSizeOrGrid;
  const cells = fillCells(part, grid, monitor);
  const pieces = new Pieces(cells);
  monitor.progress('Voxelizing', 0.5);
  const held = new Uint8Array(nodeCount(grid));
  const supports = holdSupports(study, part, cells, held);
  const tied = (part.tiePatches ?? []).flatMap((patch) => [
    ...heldNodes(patch, cells, part.envelope),
  ]);
  if (supports.length + tied.length > 0 && !keepLoosePieces) pieces.dropLoose(held, monitor, tied);
  const isLive = (node: number): boolean =>
    cells.aroundNode(nodeCoordinates(grid, node)).length > 0;
  const anchors = supports.map((anchor) => ({ ...anchor, nodes: anchor.nodes.filter(isLive) }));
  monitor.checkpoint();
  const masses = placeMasses(study, part, cells, pieces, anchors);
  const loadCases = applyLoads(study, part, cells, pieces, anchors, masses);
  const keep = keptCells(part, cells, monitor);
  monitor.progress('Voxelizing', 1);
  return {
    grid,
    fill: cells.fill,
    keep,
    held,
    elasticity: gridElasticity(material, manufacturingOf(study).layers, monitor),
    strengthForm: layeredStrength(study),
    massDensity: (material.density ?? 0) * TONNES_PER_MM3,
    pointMasses: masses.length > 0 ? toSparseVector(masses) : undefined,
    loadCases,
    ...placePorts(study, part, cells, pieces, anchors),
    anchors,
  };
}
