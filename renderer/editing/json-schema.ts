/** Reads the JSON Schema that zod writes, as far as forms need it. */
import type { Quantity } from './units';

export interface JsonSchema {
  readonly type?: string | readonly string[];
  readonly title?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly exclusiveMinimum?: number;
  readonly exclusiveMaximum?: number;
  readonly minLength?: number;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly items?: JsonSchema | boolean;
  readonly prefixItems?: readonly JsonSchema[];
  readonly minItems?: number;
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly $ref?: string;
  readonly $defs?: Readonly<Record<string, JsonSchema>>;
  /** Ours, from zod's `.meta({ quantity })`: the unit in which to show a number. */
  readonly quantity?: Quantity;
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function resolve(schema: JsonSchema, root: JsonSchema): JsonSchema {
  const { $ref, ...own } = schema;
  if ($ref === undefined) return schema;
  const target = $ref === '#' ? root : root.$defs?.[$ref.replace('#/$defs/', '')];
  return { ...resolve(target ?? {}, root), ...own };
}

/** The alternatives of a union, nested unions flattened; the schema itself if it is none. */
export function variantsOf(given: JsonSchema, root: JsonSchema): JsonSchema[] {
  const schema = resolve(given, root);
  const listed =
    schema.anyOf ??
    schema.oneOf ??
    (Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : undefined);
  return listed ? listed.flatMap((variant) => variantsOf(variant, root)) : [schema];
}

export const itemSchema = (schema: JsonSchema): JsonSchema =>
  typeof schema.items === 'object' ? schema.items : {};

/** The key and value that tell a variant of an object from the others, such as `type: "box"`. */
function tagOf(schema: JsonSchema): [string, readonly unknown[]] | undefined {
  for (const [key, property] of Object.entries(schema.properties ?? {})) {
    if (property.const !== undefined) return [key, [property.const]];
    if (key === 'type' && property.enum) return [key, property.enum];
  }
  return undefined;
}

export function matches(schema: JsonSchema, value: unknown): boolean {
  if (schema.const !== undefined) return value === schema.const;
  if (schema.enum) return schema.enum.includes(value);
  if (schema.type === 'array') {
    return Array.isArray(value) && (schema.prefixItems?.length ?? value.length) === value.length;
  }
  if (schema.type !== 'object') {
    return typeof value === (schema.type === 'integer' ? 'number' : schema.type);
  }
  if (!isRecord(value)) return false;
  const tag = tagOf(schema);
  if (tag) return tag[1].includes(value[tag[0]]);
  return (schema.required ?? []).every((key) => key in value);
}

/** "filterRadius" and "binary-descent" become "Filter radius" and "Binary descent". */
export function humanize(key: string): string {
  const words = key.replace(/([a-z\d])([A-Z])/g, '$1 $2').replace(/[-_]/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1).toLowerCase();
}

const TYPE_NAMES: Record<string, string> = {
  string: 'Name',
  number: 'Number',
  integer: 'Number',
  boolean: 'On or off',
  object: 'Custom',
  array: 'List',
};

export function variantLabel(schema: JsonSchema): string {
  const named = schema.const ?? tagOf(schema)?.[1].join(', ');
  if (schema.title ?? named) return schema.title ?? humanize(String(named));
  if (schema.enum) return 'Preset';
  return schema.prefixItems ? 'Vector' : (TYPE_NAMES[String(schema.type)] ?? 'Value');
}

/** A value that the schema accepts, to start editing from. */
export function initialValue(given: JsonSchema, root: JsonSchema): unknown {
  const outer = resolve(given, root);
  const [schema] = variantsOf(outer, root);
  const stated = outer.default ?? schema.default ?? schema.const ?? schema.enum?.[0];
  if (stated !== undefined) return structuredClone(stated);
  switch (schema.type) {
    case 'boolean':
      return true;
    case 'string':
      return schema.minLength ? 'name' : '';
    case 'number':
    case 'integer': {
      const low = schema.minimum ?? schema.exclusiveMinimum ?? -Infinity;
      const high = schema.maximum ?? schema.exclusiveMaximum ?? Infinity;
      if (low < 0 && high > 0) return 0;
      if (schema.type === 'integer') return schema.minimum ?? low + 1;
      return low + 1 < high ? low + 1 : (low + high) / 2;
    }
    case 'array': {
      // Not all zeros, since a vector is often a direction.
      if (schema.prefixItems?.length === 3) return [0, 0, 1];
      const items = schema.prefixItems ?? Array(schema.minItems ?? 0).fill(itemSchema(schema));
      return items.map((item) => initialValue(item, root));
    }
    default:
      return Object.fromEntries(
        (schema.required ?? []).map((key) => [key, initialValue(schema.properties![key], root)]),
      );
  }
}

const UNIT_WORDS: readonly [RegExp, Quantity][] = [
  [/\bN mm\b|\bN\/|\bmm[\d/]/, 'number'],
  [/\bin W\/\(m K\)/, 'conductivity'],
  [/\bin W\b/, 'power'],
  [/\bMPa\b/, 'stress'],
  [/\bkg\/m3\b/, 'density'],
  [/\bin kg\b/i, 'mass'],
  [/\bin seconds\b/i, 'milliseconds'],
  [/\bHz\b/, 'frequency'],
  [/^degrees\b|\bin degrees\b/i, 'angle'],
  [/^mm\b|\bin mm\b/i, 'length'],
  [/\bin N\b/, 'force'],
];

/** The stated quantity, or else the one that the description names ("in mm"). */
export const quantityOf = (schema: JsonSchema): Quantity | undefined =>
  schema.quantity ?? UNIT_WORDS.find(([words]) => words.test(schema.description ?? ''))?.[1];

/** What a boolean is when left out, by its default or its description; undefined if that depends. */
export function presetOf({ default: stated, description = '' }: JsonSchema): boolean | undefined {
  if (stated !== undefined) return Boolean(stated);
  const said = /\b(true|on|false|off) by default\./i.exec(description)?.[1];
  if (said) return /true|on/i.test(said);
  return /default/i.test(description) ? undefined : description.startsWith('False ');
}

/** A number's default: the schema's, or one that its description gives briefly ("; one cell by default"). */
export function defaultOf({
  default: given,
  description,
}: JsonSchema): number | string | undefined {
  if (typeof given === 'number') return given;
  const words = /; ([\w. -]{1,12}) by default\./.exec(description ?? '')?.[1];
  if (words === undefined) return undefined;
  return Number.isNaN(Number(words)) ? words[0].toUpperCase() + words.slice(1) : Number(words);
}

/** What an empty field says: "Default" only if the schema or its description (": 3, or 1 with…") has one. */
export const unsetLabel = ({ default: given, description = '' }: JsonSchema): string =>
  given !== undefined || /\b(default|otherwise)\b|: [\d"]/i.test(description)
    ? 'Default'
    : 'Not set';
