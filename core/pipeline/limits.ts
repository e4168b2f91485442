/** Judges a study's limits and rules on the finished part, and tightens the aims that it missed. */
import { figure } from '../formats/text-output';
import { areaVector } from '../geometry/measure';
import type { TriangleMesh } from '../geometry/types';
import { distance, dot, norm, normalize, pointAt } from '../geometry/vec3';
import { excessOf, type LimitReport } from '../optimize/limits';
import type { Checkpoint } from '../optimize/result';
import { probeWeights } from '../study/assembly-checks';
import { isStress, objectiveOf } from '../study/goal';
import { manufacturingOf } from '../study/manufacturing';
import type { Study } from '../study/schema';
import type { PrintChecks } from '../surface/print';
import { Overhangs } from '../surface/print/overhang';
import type { Solid } from '../surface/types';
import type { Verification } from './summary';
import type { SurfaceFields } from './types';

export interface Evidence {
  readonly study: Study;
  readonly verification?: Verification;
  readonly fields?: readonly SurfaceFields[];
  readonly printChecks?: PrintChecks;
  readonly solid: Solid;
  readonly cellSizeMm: number;
}

/** What a rule may be missed by on triangles: degrees, percent of the area, shares of a wall and a cell. */
const OVERHANG_SLACK = 5;
const OVERHANG_PERCENT = 2;
const WALL_SHARE = 0.9;
const MIRROR_CELLS = 0.1;
/** The next aim lies this much further in than the last miss calls for. */
const EXTRA = 0.015;
/** One round never tightens an aim to less than this share. */
const MOST_TIGHTENING = 0.6;

function deflectionOf(
  { study, solid: { mesh }, fields }: Evidence,
  index: number,
): number | undefined {
  const { at, direction, loadCase } = study.goal!.limits!.deflections![index];
  if (!fields) return undefined;
  const flat = mesh.positions.length / 3;
  let nearest = 0;
  for (let v = 1; v < flat; v++) {
    if (distance(pointAt(mesh.positions, v), at) < distance(pointAt(mesh.positions, nearest), at))
      nearest = v;
  }
  const motions = fields
    .filter(({ name }) => loadCase === undefined || name === loadCase)
    .map(({ displacement }) => pointAt(displacement, nearest));
  return Math.max(
    ...motions.map((u) => (direction ? Math.abs(dot(u, normalize(direction))) : norm(u))),
  );
}

function probeSumOf(
  { assembly, loadCases }: Verification,
  { study }: Evidence,
  index: number,
): number {
  const limit = study.goal!.limits!.probes![index];
  const rmsOf = (name: string, c: number): number =>
    assembly!.probes.find((probe) => probe.name === name)!.loadCases[c].rms;
  const sums = loadCases.flatMap(({ name }, c) =>
    (limit.loadCase ?? name) === name
      ? probeWeights(limit).reduce((sum, [probe, weight]) => sum + weight * rmsOf(probe, c), 0)
      : [],
  );
  return Math.max(...sums);
}

/** The finished part's own figure for a limit, by the limit's name without its number. */
const VERIFIED: Record<
  string,
  (verification: Verification, evidence: Evidence, index: number) => number | undefined
> = {
  stress: ({ loadCases }) =>
    Math.max(...loadCases.map((each) => each.maxStressAwayFromSupports ?? each.maxStress)),
  safetyFactor: ({ safetyFactor }) => safetyFactor,
  displacement: ({ loadCases }) => Math.max(...loadCases.map((each) => each.maxDisplacement)),
  deflection: (_, evidence, index) => deflectionOf(evidence, index),
  probe: probeSumOf,
  compliance: ({ compliance }) => compliance,
  worstCompliance: ({ scenarios }) => scenarios?.worst,
  frequency: ({ frequencies }) => frequencies?.[0],
  bucklingFactor: ({ loadCases }) => {
    const factors = loadCases.flatMap(({ bucklingFactor }) => bucklingFactor ?? []);
    return factors.length > 0 ? Math.min(...factors) : undefined;
  },
};

const judged = (limit: Omit<LimitReport, 'basis' | 'met'>): LimitReport => ({
  ...limit,
  basis: 'part',
  met: excessOf(limit.relation, limit.bound, limit.value) <= 0,
});

const noneOf = (name: string, value: number): LimitReport => ({
  name,
  relation: 'at most',
  bound: 0,
  unit: '',
  value,
  basis: 'part',
  met: value === 0,
});

/** Of the whole area, in percent. Faces of the bodies are left out, since no design can turn them. */
function optimizedOverhang(
  mesh: TriangleMesh,
  { direction, angle }: Pick<PrintChecks, 'direction' | 'angle'>,
): number {
  const shortfalls = new Float32Array(mesh.triangles.length / 3);
  new Overhangs(mesh, angle + OVERHANG_SLACK).area(direction, shortfalls);
  let [over, total] = [0, 0];
  shortfalls.forEach((shortfall, t) => {
    const area = norm(areaVector(mesh, t));
    total += area;
    if (shortfall > 0 && (mesh.faceIds?.[t] ?? -1) < 0) over += area;
  });
  return (100 * over) / total;
}

function ruleReports({ study, solid, printChecks, cellSizeMm }: Evidence): LimitReport[] {
  if (!printChecks) return [];
  const { overhang, minThickness, noEnclosedVoids } = manufacturingOf(study);
  const { thinnestWall, enclosedVoids } = printChecks;
  const reports: LimitReport[] = [];
  if (overhang) {
    const value = optimizedOverhang(solid.mesh, overhang);
    reports.push(
      judged({ name: 'overhang', relation: 'at most', bound: OVERHANG_PERCENT, unit: '%', value }),
    );
  }
  if (solid.islands !== undefined) reports.push(noneOf('islands', solid.islands));
  if (minThickness && thinnestWall !== undefined) {
    const bound = WALL_SHARE * minThickness;
    reports.push(
      judged({
        name: 'minThickness',
        relation: 'at least',
        bound,
        unit: 'mm',
        value: thinnestWall,
      }),
    );
  }
  if (noEnclosedVoids) reports.push(noneOf('enclosedVoids', enclosedVoids));
  if (solid.mirrorGapMm !== undefined) {
    const bound = MIRROR_CELLS * cellSizeMm;
    reports.push(
      judged({
        name: 'symmetry',
        relation: 'at most',
        bound,
        unit: 'mm',
        value: solid.mirrorGapMm,
      }),
    );
  }
  return reports;
}

/** The design's reports with the finished part's figures where it has them, and then the rules'. */
export function judgeLimits(designed: readonly LimitReport[], evidence: Evidence): LimitReport[] {
  const limits = designed.map((limit) => {
    const [kind, number = '1'] = limit.name.split(' ');
    const value =
      evidence.verification &&
      VERIFIED[kind]?.(evidence.verification, evidence, Number(number) - 1);
    return value === undefined ? limit : judged({ ...limit, value });
  });
  return [...limits, ...ruleReports(evidence)];
}

const aimKey = ({ name }: LimitReport): string => `aim of ${name}.share`;

/** By what share the part misses the worst of the limits that can be tightened. */
export function worstMiss(reports: readonly LimitReport[], { numbers }: Checkpoint): number {
  const aimed = reports.filter((limit) => limit.basis === 'part' && aimKey(limit) in numbers);
  return Math.max(
    0,
    ...aimed.map(({ relation, bound, value }) => excessOf(relation, bound, value)),
  );
}

/**
 * The checkpoint with each missed limit's aim set so that, if the part again differs from the design
 * by the same factor, it meets the limit. Undefined if the design itself could not reach an aim.
 * @param locally Whether stress is dealt with at its hot spots, so that its aim need hardly move.
 */
export function tighten(
  checkpoint: Checkpoint,
  designed: readonly LimitReport[],
  verified: readonly LimitReport[],
  locally: boolean,
): Checkpoint | undefined {
  const numbers = { ...checkpoint.numbers };
  for (const [i, limit] of designed.entries()) {
    const share = numbers[aimKey(limit)];
    if (share === undefined || verified[i].met) continue;
    const power = limit.relation === 'at least' ? -1 : 1;
    if ((limit.value / limit.bound) ** power > share * (1 + 2 * EXTRA)) return undefined;
    const gap =
      locally && isStress(limit.name) ? share : (limit.value / verified[i].value) ** power;
    const wanted = (1 - EXTRA) * gap;
    numbers[aimKey(limit)] = Math.max(MOST_TIGHTENING * share, wanted);
  }
  return { ...checkpoint, numbers };
}

const REMEDIES: Record<string, string> = {
  overhang: 'Use smaller cells, or another build direction.',
  islands: 'They would start in mid-air. Use smaller cells, or another build direction.',
  minThickness: 'Check that the bodies themselves are that thick, or use smaller cells.',
  enclosedVoids: 'Add an avoid body that opens them.',
  symmetry: 'The bodies themselves must be symmetric about the plane: check its point.',
  voidInMembers:
    'Ask for fewer cells across a member, or use SIMP with "manufacturing.minThickness".',
  infill: 'Raise its fraction, or loosen the other limits.',
};

/** One plain sentence for each limit that is not met. */
export function missedLimits(
  reports: readonly LimitReport[],
  verification?: Verification,
): string[] {
  const amount = (value: number, unit: string): string => `${figure(value)} ${unit}`.trimEnd();
  return reports.flatMap(({ name, relation, bound, unit, value, basis, met }) => {
    if (met) return [];
    let remedy =
      REMEDIES[name] ??
      'Loosen the limit, or give the part more room, more material or a stronger one.';
    if (verification && isStress(name)) {
      const stressOf = (each: Verification['loadCases'][number]): number =>
        each.maxStressAwayFromSupports ?? each.maxStress;
      const worst = verification.loadCases.reduce((a, b) => (stressOf(b) > stressOf(a) ? b : a));
      const at = (worst.maxStressAwayFromSupportsAt ?? worst.maxStressAt)
        ?.map((x) => figure(x))
        .join(', ');
      remedy = `The peak is at (${at}) under "${worst.name}"; if that is a sharp corner or a loaded face of the bodies, round or widen it. ${remedy}`;
    }
    const subject = basis === 'part' ? 'finished part' : 'design';
    return `The limit on ${name} could not be met: the ${subject} has ${amount(value, unit)}, and ${relation} ${amount(bound, unit)} is asked. ${remedy}`;
  });
}

/** A limit that the design stays this far inside has had no say in it. */
const UNREACHED = 0.3;

/** Says so when the lightest part is set by the cells, and not by any limit. */
export function unreachedLimits(study: Study, designed: readonly LimitReport[] = []): string[] {
  const loose = ({ relation, bound, value }: LimitReport): boolean =>
    excessOf(relation, bound, value) < -UNREACHED;
  if (objectiveOf(study.goal).name !== 'volume' || !designed.every(loose)) return [];
  return [
    'The design reaches none of its limits, because its members are already as thin as the cells or the ' +
      'rules allow. Smaller cells, or less kept material, would give a lighter part.',
  ];
}
