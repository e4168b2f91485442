import type { LatticeDesign } from '../surface/lattice/types';

/** What every method ends in, whatever its variables were. */
export interface DesignResult {
  /** One value per node of the model; material is where it is at least `level`. */
  readonly nodal: Float64Array | Float32Array;
  readonly level: number;
  /** The volume that the finished part is to have, as a share of the envelope. */
  readonly volumeFraction: number;
  /** The share of material in each element, 0 to 1. */
  readonly density: Float64Array;
  /** What fills that material, if it is not solid. */
  readonly lattice?: LatticeDesign;
}

export interface IterationRecord {
  /** The weighted sum of f.u over the load cases, in N mm. */
  compliance: number;
  volumeFraction: number;
  /** CG iterations, summed over this iteration's solves. */
  solverIterations: number;
  /** Wall time of this iteration. */
  seconds: number;
  /** The objective's value, when it is not the compliance. */
  objective?: number;
  /** The value of each limited response, by name. */
  responses?: Record<string, number>;
}

/** All that a run needs to continue from the end of an iteration. Owns its arrays. */
export interface Checkpoint {
  readonly history: IterationRecord[];
  readonly numbers: Record<string, number>;
  readonly arrays: Record<string, Float64Array>;
}
