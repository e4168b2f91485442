/**
 * Lays a symbolic factor out for the kernels in `assembly/cholesky.ts`.
 *
 * Supernodes are cut into panels of at most PANEL_WIDTH columns. A panel is stored row by row: its
 * square diagonal block, then the rows below. Widths and heights are padded to multiples of four.
 */
import type { SymbolicFactor } from './symbolic';

/** Equal to the constants of the same names in `assembly/_panel.ts`. */
export const PANEL_WIDTH = 96;
const PANEL_FIELDS = 8;

export interface Panel {
  readonly first: number;
  readonly width: number;
  /** Where the rows below its diagonal block start in `PanelLayout.rows`, and how many they are. */
  readonly rowsAt: number;
  readonly height: number;
  readonly dataAt: number;
  /** Triples: an earlier panel, and the range of its rows that are columns of this one. */
  readonly updates: number[];
  /** The operations that it and all panels under it in the tree take. */
  subtreeWork: number;
  subtreeStart: number;
  parent: number;
}

export interface PanelLayout {
  readonly panels: readonly Panel[];
  readonly table: Int32Array;
  readonly rows: Int32Array;
  readonly updates: Int32Array;
  readonly dataLength: number;
  /** The padded heights together; see `choleskyForward`. */
  readonly owedLength: number;
}

const padded = (count: number): number => (count + 3) & ~3;

export function layOutPanels({ order, supernodes }: SymbolicFactor): PanelLayout {
  const rows = new Int32Array(supernodes.reduce((sum, node) => sum + node.rows.length, 0));
  const panels: Panel[] = [];
  const panelOf = new Int32Array(order.length);
  let dataLength = 0;
  let filled = 0;
  for (const node of supernodes) {
    rows.set(node.rows, filled);
    const step = padded(Math.ceil(node.width / Math.ceil(node.width / PANEL_WIDTH)));
    for (let offset = 0; offset < node.width; offset += step) {
      const first = node.rows[offset];
      const width = Math.min(step, node.width - offset);
      const height = node.rows.length - offset - width;
      panelOf.fill(panels.length, first, first + width);
      panels.push({
        first,
        width,
        rowsAt: filled + offset + width,
        height,
        dataAt: dataLength,
        updates: [],
        subtreeWork: width * (width + height) ** 2,
        subtreeStart: panels.length,
        parent: -1,
      });
      dataLength += padded(width) * (padded(width) + padded(height));
    }
    filled += node.rows.length;
  }

  const table = new Int32Array(PANEL_FIELDS * panels.length);
  let updateCount = 0;
  let owedLength = 0;
  panels.forEach((panel, index) => {
    const { first, width, rowsAt, height, dataAt } = panel;
    for (let from = 0, to = 0; from < height; from = to) {
      const target = panelOf[rows[rowsAt + from]];
      while (to < height && panelOf[rows[rowsAt + to]] === target) to++;
      panels[target].updates.push(index, from, to);
    }
    if (height > 0) {
      const parent = panels[(panel.parent = panelOf[rows[rowsAt]])];
      parent.subtreeWork += panel.subtreeWork;
      parent.subtreeStart = Math.min(parent.subtreeStart, panel.subtreeStart);
    }
    const updatesEnd = updateCount + panel.updates.length;
    table.set(
      [first, width, rowsAt, height, dataAt, updateCount, updatesEnd, owedLength],
      PANEL_FIELDS * index,
    );
    updateCount = updatesEnd;
    owedLength += padded(height);
  });
  const updates = Int32Array.from(panels.flatMap((panel) => panel.updates));
  return { panels, table, rows, updates, dataLength, owedLength };
}
