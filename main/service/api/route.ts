/** What every group of routes is built from. */
import * as z from 'zod';

/** A request's schema, which the service enforces, and the type of its reply. */
export interface Route<Schema extends z.ZodType = z.ZodType, Reply = unknown> {
  readonly request: Schema;
  /** Never set: it only carries the type. */
  readonly reply?: Reply;
}

/** `route<Reply>()({ key: schema })`; the two calls let the request's type be inferred. */
export const route =
  <Reply>() =>
  <Shape extends z.ZodRawShape>(
    shape: Shape,
  ): Route<z.ZodObject<Shape, z.core.$strict>, Reply> => ({
    request: z.strictObject(shape),
  });

export const id = z.string().regex(/^[\w-]{1,64}$/);
export const title = z.string().trim().min(1).max(200);
export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'Expected bytes');
/** A file that the user chose or dropped. The name is a label, never a path that we open. */
export const upload = { name: z.string().min(1).max(1000), bytes };

/** Other files that were chosen with it; those that it names or includes are kept too. */
export const companions = z.array(z.strictObject(upload)).max(1000).default([]);

export const inProject = { projectId: id };
export const ofRun = { projectId: id, runId: id };

export interface NamedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** How a file reached the user: through a native dialog, or as bytes for the page to download. */
export type Delivery =
  | { readonly type: 'saved'; readonly path: string }
  | { readonly type: 'download'; readonly file: NamedFile }
  | { readonly type: 'cancelled' };
