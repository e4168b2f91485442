/**
 * The nodes of a coarse level: those of every doubled cell that has material in it.
 *
 * They are numbered from 1 in the order of the Gauss-Seidel sweep: by four colours, then by tiles
 * of rows, then along the rows. Tiles of one colour do not touch, so they can be swept at once, and
 * the order depends on the grid alone, not on the threads.
 */
import type { Engine } from '../../kernels/engine';

/** Rows of nodes along each side of a tile. */
const TILE = 4;
/** Integers in a node's record, and their meaning; see `assembly/_level.ts`. */
export const RECORD = 5;
export const [PLACE, EARLIER, LATER, CHILD_PLACE, GROUNDED] = [0, 1, 2, 3, 4];
export const SELF = 13;

/** A box of cells; `cells` is 0 where there is no material, x fastest. */
export interface CellBox {
  readonly nx: number;
  readonly ny: number;
  readonly nz: number;
  readonly cells: ArrayLike<number>;
}

function doubled({ nx, ny, nz, cells }: CellBox): CellBox {
  const [cx, cy, cz] = [nx, ny, nz].map((n) => (n + 1) >> 1);
  const coarse = new Uint8Array(cx * cy * cz);
  for (let k = 0, at = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const row = cx * ((j >> 1) + cy * (k >> 1));
      for (let i = 0; i < nx; i++) if (cells[at++] > 0) coarse[row + (i >> 1)] = 1;
    }
  }
  return { nx: cx, ny: cy, nz: cz, cells: coarse };
}

/** For each corner of a cell, the bits of the neighbours that the cell joins it to. */
const JOINED = Array.from({ length: 8 }, (_, a) => {
  const neighbour = (c: number): number => (c & 1) + 3 * ((c >> 1) & 1) + 9 * (c >> 2);
  let bits = 0;
  for (let b = 0; b < 8; b++) bits |= 1 << (SELF + neighbour(b) - neighbour(a));
  return bits;
});

export class CoarseNodes {
  readonly box: CellBox;
  /** Node 0, which stands for every absent neighbour, included. */
  readonly count: number;
  /** The node at each place, or 0. The margins let kernels read past the box without a test. */
  readonly map: Int32Array;
  readonly strideY: number;
  readonly strideZ: number;
  /** From a place to each of its 27 neighbours. */
  readonly steps: Int32Array;
  readonly records: Int32Array;
  /** The first node of each tile, and then `count`. */
  readonly tiles: Int32Array;
  /** The first tile of each colour, and then their number. */
  readonly colours: readonly number[];

  constructor(engine: Engine, finer: CellBox) {
    const { nx, ny, nz } = (this.box = doubled(finer));
    this.strideY = nx + 6;
    this.strideZ = this.strideY * (ny + 4);
    this.steps = Int32Array.from(
      { length: 27 },
      (_, s) =>
        this.placeOf(s % 3, Math.floor(s / 3) % 3, Math.floor(s / 9)) - this.placeOf(1, 1, 1),
    );
    this.map = engine.i32(this.strideZ * (nz + 4));
    const joined = this.joinedNeighbours();
    const tiles = [1];
    const colours = [0];
    let count = 1;
    for (let colour = 0; colour < 4; colour++) {
      for (let k0 = TILE * (colour >> 1); k0 <= nz; k0 += 2 * TILE) {
        for (let j0 = TILE * (colour & 1); j0 <= ny; j0 += 2 * TILE) {
          count = this.numberTile(joined, j0, k0, count);
          if (count > tiles.at(-1)!) tiles.push(count);
        }
      }
      colours.push(tiles.length - 1);
    }
    this.count = count;
    this.tiles = engine.i32From(tiles);
    this.colours = colours;
    this.records = engine.i32(RECORD * count);
    this.writeRecords(joined);
  }

  placeOf(i: number, j: number, k: number): number {
    return i + 1 + this.strideY * (j + 1) + this.strideZ * (k + 1);
  }

  /** Overwrites out[0..2] with a node's indices. */
  indicesOf(node: number, out: Int32Array | Float64Array): void {
    const place = this.records[RECORD * node + PLACE];
    out[0] = (place % this.strideY) - 1;
    out[1] = Math.floor((place % this.strideZ) / this.strideY) - 1;
    out[2] = Math.floor(place / this.strideZ) - 1;
  }

  /** Visits the nodes that the finer level's node (i, j, k) is interpolated from. */
  parentsOf([i, j, k]: Int32Array, visit: (node: number, weight: number) => void): void {
    const odd = (i & 1) + 2 * (j & 1) + 4 * (k & 1);
    const weight = 1 / (1 << ((i & 1) + (j & 1) + (k & 1)));
    for (let c = 0; c < 8; c++) {
      if (c & ~odd) continue;
      visit(
        this.map[this.placeOf((i >> 1) + (c & 1), (j >> 1) + ((c >> 1) & 1), (k >> 1) + (c >> 2))],
        weight,
      );
    }
  }

  /** The fewest nodes on a grid plane that leaves a quarter of them or more on each side; 0 if none does. */
  narrowestSection(): number {
    const { nx, ny, nz } = this.box;
    const planes = [nx, ny, nz].map((cells) => new Int32Array(cells + 1));
    const at = new Int32Array(3);
    for (let node = 1; node < this.count; node++) {
      this.indicesOf(node, at);
      for (let axis = 0; axis < 3; axis++) planes[axis][at[axis]]++;
    }
    const sections = planes.flatMap((counts) => {
      let passed = 0;
      return [...counts].filter((count) => {
        passed += count;
        return Math.min(passed - count, this.count - passed) >= this.count / 4;
      });
    });
    return sections.length > 0 ? Math.min(...sections) : 0;
  }

  private joinedNeighbours(): Int32Array {
    const { nx, ny, nz, cells } = this.box;
    const joined = new Int32Array(this.map.length);
    const corners = JOINED.map((_, c) => this.placeOf(c & 1, (c >> 1) & 1, c >> 2));
    for (let k = 0, at = 0; k < nz; k++) {
      for (let j = 0; j < ny; j++) {
        const row = this.strideY * j + this.strideZ * k;
        for (let i = 0; i < nx; i++) {
          if (!cells[at++]) continue;
          for (let c = 0; c < 8; c++) joined[row + i + corners[c]] |= JOINED[c];
        }
      }
    }
    return joined;
  }

  private numberTile(joined: Int32Array, j0: number, k0: number, next: number): number {
    const { nx, ny, nz } = this.box;
    for (let k = k0; k < k0 + TILE && k <= nz; k++) {
      for (let j = j0; j < j0 + TILE && j <= ny; j++) {
        const row = this.placeOf(0, j, k);
        for (let place = row; place <= row + nx; place++)
          if (joined[place]) this.map[place] = next++;
      }
    }
    return next;
  }

  private writeRecords(joined: Int32Array): void {
    const { map, records, steps } = this;
    for (let place = 0; place < map.length; place++) {
      const node = map[place];
      if (node === 0) continue;
      let earlier = 0;
      for (let s = 0; s < 27; s++) if (map[place + steps[s]] < node) earlier |= 1 << s;
      records[RECORD * node + PLACE] = place;
      records[RECORD * node + EARLIER] = joined[place] & earlier;
      records[RECORD * node + LATER] = joined[place] & ~earlier & ~(1 << SELF);
    }
  }
}
