/**
 * The coarse levels of the grid's multigrid, in 32 bits: each has cells twice the size of the last
 * and the Galerkin operator P' A P. They end at the first one that is cheap to solve exactly.
 */
import type { Engine } from '../../kernels/engine';
import { CoarseLevel, linkLevels } from './coarse-level';
import { CoarseNodes, type CellBox } from './coarse-nodes';
import { CoarsestSolver, planDirectSolve, type DirectPlan } from './coarsest';
import { coarsenCoupling, type Coupling } from './coupling';
import { firstLevelTables, type FirstLevelTables } from './first-level';
import type { GridLayout } from './layout';

/**
 * A plan if a direct solve of the level costs no more than a few cycles on the fine grid, and little
 * memory. Coarse cells join thin members that bend apart, so each level saved saves iterations.
 */
function affordablePlan(level: CoarseLevel, fineCells: number): DirectPlan | undefined {
  const { count, box } = level.nodes;
  if (Math.max(box.nx, box.ny, box.nz) <= 2) return planDirectSolve(level, Infinity);
  if (count > Math.min(1000 + fineCells / 50, 10_000)) return undefined;
  const plan = planDirectSolve(level, 1e7 + 3000 * fineCells);
  return plan && plan.symbolic.entries <= Math.min(5e4 + 16 * fineCells, 3e6) ? plan : undefined;
}

export class Hierarchy {
  readonly levels: CoarseLevel[] = [];
  /** For each level but the last; see `linkLevels`. */
  private readonly parents: Int32Array[] = [];
  private readonly tables: FirstLevelTables;
  private readonly coarsest: CoarsestSolver;

  /** @param cell The matrix of a fine cell whose scale is 1. */
  constructor(
    engine: Engine,
    private readonly layout: GridLayout,
    fine: CellBox,
    cell: Float64Array,
    coupling?: Coupling,
  ) {
    const at = new Int32Array(3);
    const addLevel = (
      nodes: CoarseNodes,
      finer: Coupling | undefined,
      locate: (node: number) => void,
    ): CoarseLevel => {
      const coarser =
        finer &&
        coarsenCoupling(finer, (node, visit) => {
          locate(node);
          nodes.parentsOf(at, visit);
        });
      this.levels.push(new CoarseLevel(engine, nodes, coarser));
      return this.levels.at(-1)!;
    };
    let level = addLevel(new CoarseNodes(engine, fine), coupling, (node) =>
      layout.nodeIndices(node, at),
    );
    this.tables = firstLevelTables(engine, layout, level.nodes, cell);
    let plan: DirectPlan | undefined;
    while (!(plan = affordablePlan(level, layout.elementCount))) {
      const finer = level.nodes;
      level = addLevel(new CoarseNodes(engine, finer.box), level.coupling, (node) =>
        finer.indicesOf(node, at),
      );
      this.parents.push(linkLevels(engine, finer, level.nodes));
    }
    this.coarsest = new CoarsestSolver(engine, level, plan);
  }

  /** @param scales Of the fine cells, by slot. @param scale From N/mm to the cycle's units. */
  rebuild(scales: Float32Array, scale: number): void {
    const grid = this.layout.header;
    const { children, lists, patterns } = this.tables;
    this.levels.forEach((level, depth) => {
      level.overTiles('levelClear');
      if (depth === 0) {
        level.overColours('levelAssemble', false, grid, scales, children, lists, patterns);
      } else level.overColours('levelCoarsen', false, this.levels[depth - 1].header, grid);
      const last = depth === this.levels.length - 1;
      // Rounding does harm only once it has been summed into coarser levels.
      if (last || depth > 0)
        level.overTiles('levelBalance', grid, last ? this.coarsest.diagonalBlocks : 0);
      if (last) this.coarsest.refactor(scale);
      else level.invertDiagonal(scale);
    });
  }

  /** Improves x for the level's b by one symmetric W-cycle; `fresh` starts from x = 0. */
  cycle(depth: number = 0, fresh: boolean = true): void {
    const level = this.levels[depth];
    const next = this.levels.at(depth + 1);
    if (!next) return this.coarsest.solve();
    level.sweepForward(fresh);
    next.overTiles('levelRestrict', level.header, level.r, next.b);
    this.cycle(depth + 1);
    if (depth + 2 < this.levels.length) this.cycle(depth + 1, false);
    level.overTiles('levelProlong', next.header, this.parents[depth], next.x, level.x, level.r);
    level.sweepBackward();
  }
}
