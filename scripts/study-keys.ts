/** The reference of study keys, as Markdown made from the JSON Schema. */

export interface SchemaNode {
  readonly $ref?: string;
  readonly $defs?: Record<string, SchemaNode>;
  readonly type?: string;
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly default?: unknown;
  readonly description?: string;
  readonly properties?: Record<string, SchemaNode>;
  readonly required?: readonly string[];
  readonly items?: SchemaNode | false;
  readonly prefixItems?: readonly SchemaNode[];
  readonly anyOf?: readonly SchemaNode[];
  readonly oneOf?: readonly SchemaNode[];
}

export const code = (value: unknown): string =>
  `\`${typeof value === 'string' ? value : JSON.stringify(value)}\``;

const choicesOf = (node: SchemaNode): readonly SchemaNode[] =>
  (node.anyOf ?? node.oneOf)?.flatMap(choicesOf) ?? [node];

function valueOf(node: SchemaNode): string {
  const names = choicesOf(node).flatMap((choice) => {
    const { $ref, items, prefixItems, type } = choice;
    if ($ref) return $ref.replace(/.*\/(.*)/, '[$1](#$1)');
    if (choice.enum || 'const' in choice) return (choice.enum ?? [choice.const]).map(code);
    if (prefixItems) return `${prefixItems.length} ${prefixItems[0].items ? 'lists' : 'numbers'}`;
    if (items) return `list (${valueOf(items)})`;
    return type === 'string' ? 'text' : (type ?? 'anything');
  });
  return [...new Set(names)].join(', ');
}

/** The objects that a value may be, or be a list of. */
const objectsOf = (node: SchemaNode): SchemaNode[] =>
  choicesOf(node).flatMap((choice) => {
    if (choice.items) return objectsOf(choice.items);
    return choice.properties ? [choice] : [];
  });

/** @param listed Where each object's keys have been listed already, by its JSON. */
export function rowsOf(node: SchemaNode, path: string, listed: Map<string, string>): string[] {
  const objects = objectsOf(node);
  const keys = new Set(objects.flatMap(({ properties = {} }) => Object.keys(properties)));
  return [...keys].flatMap((key) => {
    const owners = objects.filter(({ properties }) => properties?.[key]);
    const anyOf = owners.map(({ properties = {} }) => properties[key]);
    const kinds = owners.flatMap(({ properties }) => properties?.type ?? []).map(valueOf);
    const inner = JSON.stringify(objectsOf({ anyOf: [anyOf[0]] }).map((o) => o.properties));
    const earlier = inner === '[]' ? undefined : listed.get(inner);
    if (!earlier) listed.set(inner, path + key);
    const fallback = anyOf.find((choice) => choice.default !== undefined)?.default;
    const notes = [
      owners.length < objects.length && kinds.length > 0 && `For ${kinds.join(', ')}.`,
      owners.every(({ required }) => required?.includes(key)) && 'Required.',
      ...new Set(anyOf.map(({ description }) => description?.replace(/\.?$/, '.'))),
      typeof fallback !== 'object' && fallback !== undefined && `Default: ${code(fallback)}.`,
      earlier && `Keys as in ${code(earlier)}.`,
    ];
    const meaning = notes.filter(Boolean).join(' ').replaceAll('|', '\\|');
    const row = `| ${code(path + key)} | ${valueOf({ anyOf })} | ${meaning} |`;
    return [row, ...(earlier ? [] : rowsOf({ anyOf }, `${path + key}.`, listed))];
  });
}

export function studyKeysPage({ properties = {}, $defs = {} }: SchemaNode): string {
  const listed = new Map<string, string>();
  const table = (title: string, node: SchemaNode, lead = ''): string =>
    [`## ${title}\n`, `${lead}| Key | Value | Meaning |`, '| --- | --- | --- |']
      .concat(rowsOf(node, '', listed))
      .join('\n');
  const { method: _, ...keys } = properties;
  const entries = Object.entries(keys);
  const plain = Object.fromEntries(entries.filter(([, node]) => objectsOf(node).length === 0));
  const sections = entries.filter(([key]) => !plain[key]);
  const picks = choicesOf($defs.region).slice(choicesOf($defs.shape).length);
  return `${[
    '# Study keys',
    '`npm run schema` writes this page. [The study file](study.md) explains the keys, and\n' +
      '[methods](methods.md) lists those of `method`.',
    table('Top level', { properties: plain }),
    ...sections.map(([key, node]) => table(key, { properties: { [key]: node } })),
    table('shape', $defs.shape),
    table('region', { oneOf: picks }, 'A region is any [shape](#shape), or one of these.\n\n'),
  ].join('\n\n')}\n`;
}
