import type { TriangleMesh } from '../../geometry/types';
import type { Study } from '../../study/schema';
import type { PrintMap } from '../../surface/print';
import type { Summary } from '../summary';
import type { SurfaceFields } from '../types';

/** What a report is written from. */
export interface ReportSource {
  readonly study: Study;
  readonly summary: Summary;
  readonly name: string;
  readonly mesh: TriangleMesh;
  readonly fields: readonly SurfaceFields[];
  readonly maps: readonly PrintMap[];
}
