/** A file in `cases/` exports a ValidationCase as its default, and becomes a section of the table. */

export interface Row {
  readonly quantity: string;
  /** Who got the expected value: a paper by author and year, a program, or a closed form. */
  readonly source: string;
  readonly expected: string;
  readonly ours: string;
  readonly tolerance: string;
  readonly met: boolean;
}

export interface ValidationCase {
  readonly title: string;
  /** The set-up in a few sentences of Markdown, and the reason for any known miss. */
  readonly description: string;
  /** Throws Unavailable when a program or a sample that it needs is absent. */
  run(): Promise<Row[]> | Row[];
}

export class Unavailable extends Error {}

export const figure = (value: number, digits: number = 6): string =>
  String(Number(value.toPrecision(digits)));

const percent = (share: number): string =>
  share >= 1e-3 ? `${figure(100 * share, 3)}%` : share.toExponential(0);

/** A row that is met when `ours` is within the relative `tolerance` of `expected`. */
export function near(
  quantity: string,
  source: string,
  expected: number,
  ours: number,
  tolerance: number,
): Row {
  return {
    quantity,
    source,
    expected: figure(expected),
    ours: figure(ours),
    tolerance: tolerance === 0 ? 'exact' : percent(tolerance),
    met: Math.abs(ours - expected) <= tolerance * Math.abs(expected),
  };
}

/** A row that is met when `ours` lies between the bounds; either may be infinite. */
export function between(
  quantity: string,
  source: string,
  low: number,
  high: number,
  ours: number,
): Row {
  let expected = `${figure(low)} to ${figure(high)}`;
  if (low === -Infinity) expected = `at most ${figure(high)}`;
  if (high === Infinity) expected = `at least ${figure(low)}`;
  const met = ours >= low && ours <= high;
  return { quantity, source, expected, ours: figure(ours, 4), tolerance: 'bound', met };
}

/** A row that is met when an outcome is the expected one, to the letter. */
export const same = (
  quantity: string,
  source: string,
  expected: string | number,
  ours: string | number,
): Row => ({
  quantity,
  source,
  expected: String(expected),
  ours: String(ours),
  tolerance: 'exact',
  met: ours === expected,
});
