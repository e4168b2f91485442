/** Checks a value against a zod schema and says what is wrong in plain words. */
import type * as z from 'zod';
import { InputError } from '../errors';
import { likelyName, nearestName } from './nearest';
import { adviceOnKey, adviceOnValue, respelt } from './slips';

type Issue = z.core.$ZodIssue;
type Fault = {
  path: PropertyKey[];
  code: string;
  message: string;
  /** What the value may be, where it is one of a few. */
  choices: readonly unknown[];
};
type Holder = Record<PropertyKey, unknown>;

const MOST_FAULTS_SHOWN = 8;
const KINDS: Record<string, string> = {
  string: 'text in quotes',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list in [ ]',
  tuple: 'a list in [ ]',
  object: 'an object in { }',
};

function show(value: unknown): string {
  const text = typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing');
  return text.length > 40 ? `${text.slice(0, 37)}...` : text;
}

function notAmong(given: unknown, known: readonly unknown[]): string {
  const list = `${known.length > 1 ? 'one of ' : ''}${known.map(show).join(', ')}`;
  if (given === undefined) return `missing; it must be ${list}.`;
  const names = known.filter((name) => typeof name === 'string');
  const nearest = typeof given === 'string' && names.length > 1 && likelyName(given, names);
  return `must be ${list}, not ${show(given)}.${nearest ? ` The nearest is "${nearest}".` : ''}`;
}

function outOfRange(issue: z.core.$ZodRawIssue, bound: number | bigint, low: boolean): string {
  if (Array.isArray(issue.input)) {
    const tuple = issue.inst?._zod.def as { items?: unknown[] } | undefined;
    const amount = tuple?.items?.length ?? `${low ? 'at least' : 'at most'} ${bound}`;
    return `needs ${amount} ${Number(bound) === 1 ? 'entry' : 'entries'}, but has ${issue.input.length}.`;
  }
  if (issue.input === '') return 'must not be empty.';
  const [closed, open] = low ? ['at least', 'greater than'] : ['at most', 'less than'];
  return `must be ${issue.inclusive ? closed : open} ${bound}, not ${show(issue.input)}.`;
}

function unknownKey(key: string, known: readonly string[]): string {
  const nearest = nearestName(key, known);
  const fault = `unknown key ${show(key)}${nearest ? `; the nearest known one is "${nearest}"` : ''}.`;
  const all = nearest && !likelyName(key, known) && `The keys here are ${known.join(', ')}.`;
  const advice = adviceOnKey(key, known) ?? all;
  return advice ? `${fault} ${advice}` : fault;
}

function kindOf({ expected, inst }: z.core.$ZodRawIssue<z.core.$ZodIssueInvalidType>): string {
  const { items = [] } = (inst?._zod.def ?? {}) as { items?: z.ZodType[] };
  const isVector = items.length === 3 && items.every(({ type }) => type === 'number');
  return isVector ? 'three numbers, as [x, y, z]' : (KINDS[expected] ?? expected);
}

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'unrecognized_keys': {
      const known = Object.keys((issue.inst as z.ZodObject).shape);
      const faults = issue.keys.slice(0, MOST_FAULTS_SHOWN).map((key) => unknownKey(key, known));
      return faults.join(' Also: ');
    }
    case 'invalid_type': {
      const kind = kindOf(issue);
      if (issue.input === undefined) return `missing; it must be ${kind}.`;
      return `must be ${kind}, not ${show(issue.input)}.`;
    }
    case 'invalid_value':
      return notAmong(issue.input, issue.values);
    case 'too_small':
      return outOfRange(issue, issue.minimum, true);
    case 'too_big':
      return outOfRange(issue, issue.maximum, false);
    case 'invalid_union': {
      const key = issue.discriminator;
      if (typeof key !== 'string') {
        return issue.input === undefined ? 'missing.' : `cannot be ${show(issue.input)}.`;
      }
      const known = (issue.inst as z.ZodType)._zod.propValues?.[key] ?? [];
      return notAmong((issue.input as Record<string, unknown>)[key], [...known]);
    }
    default:
      return undefined;
  }
}

/** Of a union's alternatives, follows the one that the user evidently meant. */
function faultsOf(issues: readonly Issue[], base: readonly PropertyKey[]): Fault[] {
  return issues.flatMap((issue): Fault[] => {
    const path = [...base, ...issue.path];
    if (issue.code === 'invalid_union') {
      const rightKind = issue.errors
        .map((branch) => faultsOf(branch, path))
        .filter((faults) =>
          faults.some((f) => f.path.length > path.length || !/^invalid_(type|union)/.test(f.code)),
        );
      if (rightKind.length > 0) return rightKind.reduce((a, b) => (b.length < a.length ? b : a));
    }
    const { values, options } = issue as { values?: unknown[]; options?: unknown[] };
    return [{ path, code: issue.code, message: issue.message, choices: values ?? options ?? [] }];
  });
}

const showPath = (path: readonly PropertyKey[]): string =>
  path
    .map((key, i) => (typeof key === 'number' ? `[${key}]` : `${i ? '.' : ''}${String(key)}`))
    .join('');

const valueAt = (root: unknown, path: readonly PropertyKey[]): unknown =>
  path.reduce((value, key) => (value as Holder | null | undefined)?.[key], root);

function copyOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyOf);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, copyOf(inner)]));
}

/** A copy of the value with its harmless slips mended; undefined if it has none. */
function withoutSlips(value: unknown, faults: readonly Fault[]): unknown {
  let copy: unknown;
  for (const { path, choices } of faults.filter((fault) => fault.path.length > 0)) {
    const given = valueAt(value, path);
    const meant = respelt(path.at(-1)!, given, choices);
    if (meant === undefined || meant === given) continue;
    copy ??= copyOf(value);
    (valueAt(copy, path.slice(0, -1)) as Holder)[path.at(-1)!] = meant;
  }
  return copy;
}

/**
 * Returns the parsed value, or throws an InputError with a line for each fault.
 * @param at Where the value sits in the study, such as `['method']`.
 */
export function validate<T>(schema: z.ZodType<T>, value: unknown, at: readonly string[] = []): T {
  const result = schema.safeParse(value, { error: describe });
  if (result.success) return result.data;
  // A mistyped key also shows as a missing one, so the unknown key goes first.
  const unknown = (fault: Fault): number => Number(fault.code === 'unrecognized_keys');
  const faults = faultsOf(result.error.issues, []).toSorted((a, b) => unknown(b) - unknown(a));
  const mended = withoutSlips(value, faults);
  if (mended) return validate(schema, mended, at);
  const lines = faults.slice(0, MOST_FAULTS_SHOWN).map(({ path, message }) => {
    const given = valueAt(value, path);
    const advice = given === undefined ? undefined : adviceOnValue(path.at(-1), given);
    return `${showPath([...at, ...path]) || 'The study'}: ${message}${advice ? ` ${advice}` : ''}`;
  });
  if (faults.length > lines.length) lines.push(`... and ${faults.length - lines.length} more.`);
  throw new InputError(unknown(faults[0]) ? 'unknown-key' : 'bad-study', lines.join('\n'));
}
