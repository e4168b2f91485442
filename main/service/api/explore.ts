/** Fronts and sweeps. Their work is done by ordinary runs, which these routes start or gather. */
import * as z from 'zod';
import { id, inProject, ofRun, route, type Delivery } from './route';
import type { RunInfo } from './runs';

export const exploreRoutes = {
  /** Queues a run for each combination in the study's `sweep`, or none if any is faulty. */
  'explore.sweep': route<RunInfo[]>()({ ...inProject, studyId: id }),
  /** Queues a run that makes a part of one of a front's points, by its position. */
  'explore.finishDesign': route<RunInfo>()({ ...ofRun, point: z.int().nonnegative() }),
  /** Queues an optimization of a front's study: at a volume, or the lightest in one of its materials. */
  'explore.optimize': route<RunInfo>()({
    ...ofRun,
    aim: z.union([
      z.strictObject({ volumeFraction: z.number().positive().max(1) }),
      z.strictObject({ material: z.string() }),
    ]),
  }),
  /** The table or the page of a front, or of the sweep that the run belongs to. */
  'explore.export': route<Delivery>()({ ...ofRun, format: z.enum(['csv', 'html']) }),
};
