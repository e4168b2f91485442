/** The data that geometry, analysis and surfacing hand to each other. Lengths are in mm. */

export type Vec3 = readonly [number, number, number];

/** Three right-handed unit directions. */
export type Axes = readonly [Vec3, Vec3, Vec3];

export interface Bounds {
  readonly min: Vec3;
  readonly max: Vec3;
}

/** The exact surface that a face was tessellated from. Directions are unit vectors. */
export type FaceSurface =
  | { readonly type: 'plane'; readonly point: Vec3; readonly normal: Vec3 }
  | {
      readonly type: 'cylinder';
      readonly point: Vec3;
      readonly axis: Vec3;
      readonly radius: number;
    }
  | { readonly type: 'freeform' };

/** Indexed triangles, counter-clockwise seen from outside. */
export interface TriangleMesh {
  /** x, y, z of each vertex. */
  readonly positions: Float64Array;
  /** Three vertex numbers per triangle. */
  readonly triangles: Uint32Array;
  /** For each triangle, its face (an index into `faces`), or -1 for surface made by optimization. */
  readonly faceIds?: Int32Array;
  /** CAD faces; for a mesh file, the planes, bores and smooth patches found in it. */
  readonly faces?: readonly FaceSurface[];
}

/** A box of cubic cells. Cells and nodes are numbered with x fastest, then y, then z. */
export interface Grid {
  readonly nx: number;
  readonly ny: number;
  readonly nz: number;
  readonly cellSizeMm: number;
  /** The position of node (0, 0, 0). */
  readonly originMm: Vec3;
}

export const cellIndex = (g: Grid, i: number, j: number, k: number): number =>
  i + g.nx * (j + g.ny * k);

export const nodeIndex = (g: Grid, i: number, j: number, k: number): number =>
  i + (g.nx + 1) * (j + (g.ny + 1) * k);

export const cellCount = (g: Grid): number => g.nx * g.ny * g.nz;

export const isNode = ({ nx, ny, nz }: Grid, i: number, j: number, k: number): boolean =>
  i >= 0 && j >= 0 && k >= 0 && i <= nx && j <= ny && k <= nz;

export const nodeCount = (g: Grid): number => (g.nx + 1) * (g.ny + 1) * (g.nz + 1);

/** The piece of a part's true surface that a support or a load acts on. */
export interface Patch {
  /** For messages: `Support "bolt 1"`, `Load 1 of "vertical"`. */
  readonly label: string;
  readonly role: 'support' | 'load';
  /** 3 for triangles, 2 for line segments, 1 for points. */
  readonly cornersPerItem: 1 | 2 | 3;
  /** x, y, z of each corner of each item; triangles face outward. */
  readonly corners: Float64Array;
  /** Material within this distance of the patch stays. */
  readonly keepDepthMm: number;
}

/** A study's bodies as true (not voxelized) geometry. */
export interface Part {
  /** Design and keep bodies united, less the avoid bodies. Closed, manifold and outward. */
  readonly envelope: TriangleMesh;
  readonly volumeMm3: number;
  /** Closed solids that stay, wherever they lie inside the envelope. */
  readonly keepBodies: readonly TriangleMesh[];
  /** One for each support, in the study's order. */
  readonly supportPatches: readonly Patch[];
  /**
   * For each load case, one for each load; undefined for a load on the whole body. The springs and the
   * output port, if any, are one more row, and the point masses, if any, the last.
   */
  readonly loadPatches: readonly (readonly (Patch | undefined)[])[];
  /** The surface under each component that the part is tied to. */
  readonly tiePatches?: readonly Patch[];
}
