import type { Model } from '../fem/model';
import type { Part, TriangleMesh } from '../geometry/types';
import type { Material } from '../study/material';
import type { Study } from '../study/schema';
import type { StressPoints } from '../surface/growth';
import type { Solid } from '../surface/types';
import type { ModeShape } from './beyond-statics/types';
import type { Summary, Verification } from './summary';
import type { CellView, FieldsOnMesh, StoredDesign, SurfaceFields } from './types';

/** An analysed surface: figures for the summary, and maps at its vertices. */
export interface VerifiedSolid {
  readonly verification: Verification;
  readonly fields: readonly SurfaceFields[];
  /** The stress away from supports and point loads; only where `finish` can add growth. */
  readonly sound?: StressPoints;
  readonly section?: FieldsOnMesh;
  readonly shapes?: readonly ModeShape[];
}

export interface Sampled {
  readonly mesh: TriangleMesh;
  sample(nodal: Float64Array, size: number): Float32Array;
}

/** What is needed of a problem once its design is found. */
export interface Finisher {
  readonly study: Study;
  readonly material: Material;
  /** The true volume of the envelope, in mm3. */
  readonly envelopeVolumeMm3: number;
  readonly model: Pick<Model, 'kind' | 'dimension' | 'elementSizeMm'>;
  /**
   * Turns a design into the finished solid. Like `verify`, it does not use the model's engine
   * arrays, so the caller may release them first.
   * @param onTop Whether what rules and growth add comes on top of the design's volume.
   */
  finish(design: StoredDesign, onTop?: boolean): Promise<Solid>;
  /**
   * Analyses the finished solid afresh; undefined, with a warning, where that cannot be done.
   * @param cellSizeMm In place of the study's or the usual one.
   */
  verify(solid: Solid, cellSizeMm?: number): Promise<VerifiedSolid | undefined>;
}

/** A checked, discretized study. It hides from the pipeline which kind of model serves it. */
export interface Problem extends Finisher {
  readonly model: Model;
  /** The same finisher, if it can do without any reference to the engine's memory. */
  readonly detached?: Finisher;
  /** On the grid: the bodies and regions as true geometry. */
  readonly part?: Part;
  readonly formulation?: Summary['formulation'];
  /** The elements whose density is at least one half. */
  cells(density: ArrayLike<number>): CellView;
  /** The part as given, with nodal values of the model interpolated to its vertices. */
  givenSurface(): Sampled;
  /** Likewise, the section of a 2D study. */
  givenSection?(): Sampled | undefined;
  /** The share of each element that a solid fills, and nodal values at the solid's vertices. */
  within(solid: TriangleMesh): {
    shares: Float64Array;
    sample(nodal: Float64Array, size: number): Float32Array;
  };
}
