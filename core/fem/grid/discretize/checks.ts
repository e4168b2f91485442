/** The checks that need the cells. */
import { areaOf } from '../../../geometry/measure';
import type { Part } from '../../../geometry/types';
import { loadsComponents } from '../../../study/assembly';
import { error, shown, warning, type Finding } from '../../../study/findings';
import type { Study } from '../../../study/schema';
import type { GridProblem } from '../types';

/** A wall is resolved where a cell at least this full is next to it. */
const NEARLY_FULL = 0.9;

const percent = (share: number): string => `${shown(100 * share)}%`;

/** The share of the material that has no nearly full cell among its 26 neighbours. */
function thinShare({ grid: { nx, ny, nz }, fill }: GridProblem): number {
  const nearFull = (i: number, j: number, k: number): boolean => {
    for (let z = Math.max(0, k - 1); z <= Math.min(nz - 1, k + 1); z++) {
      for (let y = Math.max(0, j - 1); y <= Math.min(ny - 1, j + 1); y++) {
        for (let x = Math.max(0, i - 1); x <= Math.min(nx - 1, i + 1); x++) {
          if (fill[x + nx * (y + ny * z)] >= NEARLY_FULL) return true;
        }
      }
    }
    return false;
  };
  let [thin, total] = [0, 0];
  for (let c = 0; c < fill.length; c++) {
    total += fill[c];
    if (fill[c] === 0 || fill[c] >= NEARLY_FULL) continue;
    if (!nearFull(c % nx, Math.floor(c / nx) % ny, Math.floor(c / (nx * ny)))) thin += fill[c];
  }
  return thin / total;
}

function thinFindings(part: Part, problem: GridProblem): Finding[] {
  const share = thinShare(problem);
  if (share < 0.05) return [];
  const size = problem.grid.cellSizeMm;
  const thickness = (2 * part.volumeMm3) / areaOf(part.envelope);
  const remedy = `Use a "mesh.cellSize" of ${shown(Math.min(size, thickness) / 2, 2)} or less.`;
  if (share > 0.9 && thickness < size) {
    const message = `The part is about ${shown(thickness, 2)} mm thick, thinner than the cells of ${size} mm. ${remedy}`;
    return [error('part-too-thin', message)];
  }
  const message = `${percent(share)} of the part is in walls about as thin as the cells of ${size} mm, or thinner. They will seem too stiff in bending. ${remedy}`;
  return [warning('thin-walls', message)];
}

function keepFindings({ goal }: Study, { fill, keep }: GridProblem): Finding[] {
  if (!goal) return [];
  let [kept, total] = [0, 0];
  for (let c = 0; c < fill.length; c++) {
    total += fill[c];
    kept += keep[c] * fill[c];
  }
  const share = kept / total;
  const remedy =
    'shrink the keep bodies, or lower "keep" (two cells by default) on the supports and loads';
  const target = goal.volumeFraction ?? 1;
  if (kept === total) {
    const message = `The keep regions fill the whole part, so nothing can be optimized. Add a design body, ${remedy}.`;
    return [error('keep-exceeds-target', message)];
  }
  if (share < 0.8 * target) return [];
  const facts = `The keep regions take ${percent(share)} of the part, and the target volume is ${percent(target)}`;
  if (share >= target) {
    return [error('keep-exceeds-target', `${facts}. Raise "goal.volumeFraction", ${remedy}.`)];
  }
  const message = `${facts}, which leaves little to join them. Raise "goal.volumeFraction", ${remedy}.`;
  return [warning('keep-near-target', message)];
}

function heldLoadFindings(study: Study, { loadCases, held }: GridProblem): Finding[] {
  return loadCases.flatMap(({ name, forces: { indices, values }, acceleration }) => {
    if (acceleration || loadsComponents(study, name)) return [];
    const net = new Map<number, number>();
    let [free, total, given] = [0, 0, 0];
    indices.forEach((dof, n) => {
      given += Math.abs(values[n]);
      net.set(dof, (net.get(dof) ?? 0) + values[n]);
    });
    for (const [dof, force] of net) {
      total += Math.abs(force);
      if (!(held[Math.floor(dof / 3)] & (1 << (dof % 3)))) free += Math.abs(force);
    }
    if (total < 1e-9 * given) {
      const message = `The loads in "${name}" cancel each other. Put loads that act at different times in separate load cases.`;
      return [error('loads-cancel', message)];
    }
    if (free > 0.5 * total) return [];
    const remedy = 'Move the load or the support, or use a smaller "mesh.cellSize".';
    const where = `the load in "${name}" acts where the part is held, and goes straight into the supports. ${remedy}`;
    return free > 1e-9 * total
      ? [warning('load-on-support', `${percent(1 - free / total)} of ${where}`)]
      : [error('load-on-support', `All of ${where}`)];
  });
}

export const gridFindings = (study: Study, part: Part, problem: GridProblem): Finding[] => [
  ...thinFindings(part, problem),
  ...keepFindings(study, problem),
  ...heldLoadFindings(study, problem),
];
