import type { ReactNode } from 'react';
import * as z from 'zod';
import { studySchema } from '../../core/study/schema';
import { humanize, itemSchema, matches, variantsOf, type JsonSchema } from '../editing/json-schema';
import { transact, useStudy } from '../state/document';
import { SchemaForm } from './schema-form';

const STUDY_SCHEMA = z.toJSONSchema(studySchema, { unrepresentable: 'any' }) as JsonSchema;

type Tree = Record<string | number, unknown>;

interface StudyFormProps {
  /** The keys that lead to an object of the study, such as `['supports', 0]`. It may be absent. */
  path: readonly (string | number)[];
  /** Keys that have controls of their own. */
  omit?: readonly string[];
  only?: readonly string[];
}

/** Edits part of the study with undo. Keys added to the study's schema appear by themselves. */
export function StudyForm({ path, omit = [], only }: StudyFormProps): ReactNode {
  let value: unknown = useStudy();
  let schema = STUDY_SCHEMA;
  for (const key of path) {
    value = (value as Tree | undefined)?.[key];
    const inner = typeof key === 'number' ? itemSchema(schema) : (schema.properties?.[key] ?? {});
    const variants = variantsOf(inner, STUDY_SCHEMA);
    schema = variants.find((variant) => matches(variant, value)) ?? variants[0];
  }
  const others = Object.keys(schema.properties ?? {}).filter((key) => only && !only.includes(key));
  return (
    <SchemaForm
      schema={schema}
      root={STUDY_SCHEMA}
      value={value}
      omit={[...omit, ...others]}
      onChange={(next, key) =>
        transact(`Change ${humanize(key).toLowerCase()}`, (draft) => {
          const target = path.reduce((tree, step) => (tree[step] ??= {}) as Tree, draft as Tree);
          const fallback = next[key] ?? schema.properties?.[key].default;
          if (fallback === undefined) delete target[key];
          else target[key] = fallback;
        })
      }
    />
  );
}
