import * as z from 'zod';

export const solverSettingsSchema = z.strictObject({
  tolerance: z
    .number()
    .positive()
    .lt(1)
    .optional()
    .describe(
      'Residual relative to the load. By default solves end at 1e-5, or on the grid during an optimization as soon as their energy has settled.',
    ),
  method: z
    .enum(['direct', 'multigrid'])
    .optional()
    .describe('For meshes and 2D studies; by default whichever is expected to be faster.'),
  smoother: z
    .enum([
      'chebyshev',
      'jacobi',
      'sor',
      'incomplete-cholesky',
      'line-search-jacobi',
      'line-search-cholesky',
    ])
    .optional()
    .describe("Of a mesh's multigrid; Chebyshev by default."),
  sweeps: z
    .int()
    .min(1)
    .max(10)
    .optional()
    .describe(
      'Smoothing steps before and after each coarse correction; by default 2, or 1 with a Cholesky smoother.',
    ),
  relaxation: z
    .number()
    .positive()
    .lt(2)
    .optional()
    .describe("The smoother's weight, where it has a fixed one; by default its usual one."),
  weights: z
    .array(z.number().positive().lt(2))
    .min(1)
    .max(10)
    .optional()
    .describe('In place of "sweeps" and "relaxation": one weight for each step.'),
});
export type SolverSettings = z.infer<typeof solverSettingsSchema>;
