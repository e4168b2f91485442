/** The study file as a JSON Schema, with each method's parameters. */
import * as z from 'zod';
import { listMethods } from '../methods/registry';
import { studySchema } from '../study/schema';

type Schema = Record<string, unknown> & { properties?: Record<string, unknown> };

export function studyJsonSchema(): Schema {
  const schema: Schema = z.toJSONSchema(studySchema, { io: 'input' });
  // Without a name the goal decides the method, so any method's parameters may be meant.
  const anyOf = listMethods().map(({ id, title, description, parameters }) => {
    const { $schema: _, properties, ...rest }: Schema = parameters;
    return { title, description, ...rest, properties: { name: { const: id }, ...properties } };
  });
  const method = { description: studySchema.shape.method.description, anyOf };
  return { title: 'Loadpath study', ...schema, properties: { ...schema.properties, method } };
}
