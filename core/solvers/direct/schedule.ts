/** Shares the tree of a factor's panels among threads. A range is a pair: first panel, end panel. */
import type { Panel } from './panels';

/** Entries of the factor that are worth a task of a sweep. */
const LEAST_SWEPT = 20_000;

interface Range {
  readonly first: number;
  end: number;
  entries: number;
}

/**
 * For a factorization: whole subtrees (ranges, the largest first), each for one thread, and the
 * panels above them, whose rows all threads share.
 */
export function shareAmongThreads(
  panels: readonly Panel[],
  threads: number,
): { subtrees: number[]; top: number[] } {
  const total = panels.reduce((sum, panel) => sum + (panel.parent < 0 ? panel.subtreeWork : 0), 0);
  if (threads === 1 || total < 1e6) return { subtrees: [0, panels.length], top: [] };
  const isTop = (index: number): boolean => panels[index].subtreeWork > total / (4 * threads);
  const all = panels.map((_, index) => index);
  const subtrees = all
    .filter((index) => !isTop(index) && (panels[index].parent < 0 || isTop(panels[index].parent)))
    .sort((a, b) => panels[b].subtreeWork - panels[a].subtreeWork)
    .flatMap((index) => [panels[index].subtreeStart, index + 1]);
  return { subtrees, top: all.filter(isTop) };
}

/**
 * For the sweeps of a solve: lists of ranges, each of which needs only the lists before it. The
 * first holds whole subtrees. There are none if the factor is too small to share.
 */
export function sweepWaves(panels: readonly Panel[], threads: number): number[][] {
  const own = panels.map(({ width, height }) => width * (width / 2 + height));
  const total = own.reduce((sum, entries) => sum + entries, 0);
  if (threads === 1 || total < 4 * LEAST_SWEPT) return [];
  const grain = Math.max(total / (4 * threads), LEAST_SWEPT);
  const waves: Range[][] = [[]];
  const earliest = panels.map(() => 1);
  const under = [...own];
  panels.forEach(({ parent }, index) => parent >= 0 && (under[parent] += under[index]));

  let open: { wave: number; range: Range } | undefined;
  panels.forEach(({ parent, subtreeStart }, index) => {
    if (under[index] <= grain) {
      if (parent < 0 || under[parent] > grain)
        waves[0].push({ first: subtreeStart, end: index + 1, entries: under[index] });
      return;
    }
    if (!open) {
      open = { wave: earliest[index], range: { first: index, end: index, entries: 0 } };
      (waves[open.wave] ??= []).push(open.range);
    }
    open.range.end++;
    open.range.entries += own[index];
    // The parent carries on in this range, unless another of its children ends as late.
    if (parent === index + 1 && open.wave >= earliest[parent]) return;
    if (parent >= 0) earliest[parent] = Math.max(earliest[parent], open.wave + 1);
    open = undefined;
  });
  return waves.map((ranges) =>
    ranges.sort((a, b) => b.entries - a.entries).flatMap(({ first, end }) => [first, end]),
  );
}
