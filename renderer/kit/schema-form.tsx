/** A form for any JSON Schema. Optional values that the user leaves alone stay out of the study. */
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  defaultOf,
  humanize,
  initialValue,
  isRecord,
  itemSchema,
  matches,
  presetOf,
  quantityOf,
  resolve,
  unsetLabel,
  variantLabel,
  variantsOf,
  type JsonSchema,
} from '../editing/json-schema';
import { formatNumber, parseNumber } from '../editing/units';
import { notify } from '../state/notices';
import { IconButton, Tip } from './buttons';
import { SelectField, TextField, Toggle } from './fields';
import { NumberField, VectorField } from './numbers';
import { useUnits } from './use-units';

interface NodeProps {
  schema: JsonSchema;
  root: JsonSchema;
  label: string;
  value: unknown;
  optional: boolean;
  /** Undefined removes the value. */
  onChange(value: unknown): void;
}

const UNSET = '(default)';
const isNumeric = (schema: JsonSchema): boolean =>
  schema.type === 'number' || schema.type === 'integer';

function NumberNode({ schema, label, value, optional, onChange }: NodeProps): ReactNode {
  const quantity = quantityOf(schema) ?? 'number';
  const units = useUnits();
  const preset = defaultOf(schema) ?? unsetLabel(schema);
  return (
    <NumberField
      label={label}
      help={schema.description}
      value={value as number | undefined}
      quantity={quantity}
      integer={schema.type === 'integer'}
      min={schema.minimum}
      max={schema.maximum}
      above={schema.exclusiveMinimum}
      below={schema.exclusiveMaximum}
      placeholder={
        typeof preset === 'number' ? formatNumber(units.show(preset, quantity), 6) : preset
      }
      onChange={onChange}
      onClear={optional ? () => onChange(undefined) : undefined}
    />
  );
}

function EnumNode({ schema, label, value, optional, onChange }: NodeProps): ReactNode {
  const values = schema.enum ?? [schema.const];
  const text = (one: unknown): string =>
    /^[a-z]/.test(String(one)) ? humanize(String(one)) : String(one);
  const preset =
    schema.default === undefined ? unsetLabel(schema) : `Default (${text(schema.default)})`;
  return (
    <SelectField
      label={label}
      help={schema.description}
      value={value === undefined ? UNSET : String(value)}
      options={[
        ...(optional ? [{ value: UNSET, label: preset }] : []),
        ...values.map((one) => ({ value: String(one), label: text(one) })),
      ]}
      onChange={(next) => onChange(values.find((one) => String(one) === next))}
    />
  );
}

/** A switch cannot show a default that depends on other settings, so that gets a list. */
function BooleanNode({ schema, label, value, onChange }: NodeProps): ReactNode {
  const common = { label, help: schema.description };
  const preset = presetOf(schema);
  if (preset !== undefined)
    return <Toggle {...common} value={Boolean(value ?? preset)} onChange={onChange} />;
  return (
    <SelectField
      {...common}
      value={value === undefined ? UNSET : String(value)}
      options={[
        { value: UNSET, label: 'Default' },
        { value: 'true', label: 'On' },
        { value: 'false', label: 'Off' },
      ]}
      onChange={(next) => onChange(next === UNSET ? undefined : next === 'true')}
    />
  );
}

function UnionNode(props: NodeProps): ReactNode {
  const { schema, root, label, value, optional, onChange } = props;
  const variants = variantsOf(schema, root);
  const at = variants.findIndex((variant) => matches(variant, value));
  const chosen = variants[at] as JsonSchema | undefined;
  return (
    <>
      <SelectField
        label={label}
        help={schema.description}
        value={chosen ? String(at) : UNSET}
        options={[
          ...(optional ? [{ value: UNSET, label: unsetLabel(schema) }] : []),
          ...variants.map((variant, n) => ({ value: String(n), label: variantLabel(variant) })),
        ]}
        onChange={(next) =>
          onChange(next === UNSET ? undefined : initialValue(variants[Number(next)], root))
        }
      />
      {chosen && chosen.const === undefined && (
        <div className="subform">
          {chosen.properties ? (
            <Properties {...props} schema={chosen} />
          ) : (
            <Node
              {...props}
              schema={{ quantity: quantityOf(schema), ...chosen }}
              label="Value"
              optional={false}
            />
          )}
        </div>
      )}
    </>
  );
}

function Heading(props: { label: string; help?: string; children?: ReactNode }): ReactNode {
  return (
    <div className="subform-head">
      <Tip text={props.help} side="left">
        <span>{props.label}</span>
      </Tip>
      {props.children}
    </div>
  );
}

function NumberListNode({ schema, label, value, optional, onChange }: NodeProps): ReactNode {
  return (
    <TextField
      label={label}
      help={schema.description}
      value={(value as number[] | undefined)?.join(', ')}
      placeholder={(schema.default as number[] | undefined)?.join(', ') ?? 'Such as 1, 2, 3'}
      onChange={(text) => {
        const numbers = text
          .split(/[\s,;]+/)
          .filter(Boolean)
          .map(parseNumber);
        if (numbers.includes(undefined)) notify('warning', `${label} must be a list of numbers.`);
        else onChange(numbers.length === 0 && optional ? undefined : numbers);
      }}
    />
  );
}

function ListNode({ schema, root, label, value, optional, onChange }: NodeProps): ReactNode {
  const items = (value ?? []) as unknown[];
  const each = itemSchema(schema);
  const change = (next: unknown[]): void =>
    onChange(optional && next.length === 0 ? undefined : next);
  return (
    <>
      <Heading label={label} help={schema.description}>
        <IconButton
          icon={Plus}
          label={`Add to ${label}`}
          onClick={() => change([...items, initialValue(each, root)])}
        />
      </Heading>
      {items.map((item, n) => {
        const node = {
          schema: resolve(each, root),
          root,
          value: item,
          onChange: (next: unknown) => change(items.with(n, next)),
        };
        return (
          <div className="subform" key={n}>
            <Heading label={`${label} ${n + 1}`}>
              <IconButton
                icon={X}
                label={`Remove ${label} ${n + 1}`}
                disabled={
                  items.length <= (schema.minItems ?? 0) && !(optional && items.length === 1)
                }
                onClick={() => change(items.toSpliced(n, 1))}
              />
            </Heading>
            {node.schema.properties ? (
              <Properties {...node} />
            ) : (
              <Node {...node} label="Value" optional={false} />
            )}
          </div>
        );
      })}
    </>
  );
}

/** For maps and free-form values, which have no fields to generate. */
function JsonNode({ schema, label, value, onChange }: NodeProps): ReactNode {
  return (
    <TextField
      label={label}
      help={schema.description}
      value={JSON.stringify(value)}
      placeholder="JSON"
      onChange={(text) => {
        try {
          onChange(text === '' ? undefined : JSON.parse(text));
        } catch {
          notify('warning', `${label} must be valid JSON, such as {"name": 1}.`);
        }
      }}
    />
  );
}

/** An object or a vector: when optional, a switch brings it into being. */
function GroupNode(props: NodeProps): ReactNode {
  const { schema, root, label, value, optional, onChange } = props;
  const help = schema.description;
  const shown = value ?? schema.default;
  const vector = schema.prefixItems && shown !== undefined && (
    <VectorField
      label={label}
      help={help}
      value={shown as number[]}
      quantity={quantityOf(schema)}
      onChange={onChange}
    />
  );
  const switched = optional && schema.default === undefined;
  if (vector && !switched) return vector;
  return (
    <>
      {switched ? (
        <Toggle
          label={label}
          help={help}
          value={value !== undefined}
          onChange={(on) => onChange(on ? initialValue(schema, root) : undefined)}
        />
      ) : (
        <Heading label={label} help={help} />
      )}
      {shown !== undefined && <div className="subform">{vector || <Properties {...props} />}</div>}
    </>
  );
}

function Node(given: NodeProps): ReactNode {
  const schema = resolve(given.schema, given.root);
  const props = { ...given, schema };
  const { root, label, value, optional, onChange } = props;
  const common = { label, help: schema.description };
  if (variantsOf(schema, root).length > 1) return <UnionNode {...props} />;
  if (schema.enum || schema.const !== undefined) return <EnumNode {...props} />;
  if (isNumeric(schema)) return <NumberNode {...props} />;
  if (schema.type === 'boolean') return <BooleanNode {...props} />;
  if (schema.type === 'string') {
    return (
      <TextField
        {...common}
        value={value as string | undefined}
        placeholder={schema.default as string | undefined}
        onChange={(text) => onChange(text === '' && optional ? undefined : text)}
      />
    );
  }
  const tuple = schema.prefixItems;
  if (schema.properties || (tuple?.every(isNumeric) && tuple.length <= 3)) {
    return <GroupNode {...props} />;
  }
  if (schema.type !== 'array' || tuple) return <JsonNode {...props} />;
  return isNumeric(itemSchema(schema)) ? <NumberListNode {...props} /> : <ListNode {...props} />;
}

interface PropertiesProps {
  schema: JsonSchema;
  root: JsonSchema;
  value: unknown;
  omit?: readonly string[];
  onChange(value: Record<string, unknown>, key: string): void;
}

function Properties({ schema, root, value, omit, onChange }: PropertiesProps): ReactNode {
  const record = isRecord(value) ? value : {};
  return Object.entries(schema.properties ?? {}).map(([key, property]) => {
    const required = schema.required?.includes(key) ?? false;
    if (omit?.includes(key) || (required && property.const !== undefined)) return null;
    return (
      <Node
        key={key}
        schema={property}
        root={root}
        label={property.title ?? humanize(key)}
        value={record[key]}
        optional={!required || property.default !== undefined}
        onChange={(next) => {
          const changed = { ...record, [key]: next };
          if (next === undefined) delete changed[key];
          onChange(changed, key);
        }}
      />
    );
  });
}

/** The fields of an object. `root` holds the `$defs`, when `schema` is part of a larger one. */
export function SchemaForm(
  props: Omit<PropertiesProps, 'root'> & { root?: JsonSchema },
): ReactNode {
  const root = props.root ?? props.schema;
  const variants = variantsOf(props.schema, root);
  const schema = variants.find((variant) => matches(variant, props.value)) ?? variants[0];
  return <Properties {...props} schema={schema} root={root} />;
}
