import type { Study } from './schema';
import type { Shape } from './shapes';

function coarsened(shape: Shape): Shape {
  if (shape.type === 'file') return { facets: 'coarse', ...shape };
  return 'shapes' in shape ? { ...shape, shapes: shape.shapes.map(coarsened) } : shape;
}

/** The study as a preview, with coarse facets unless it picks triangles, whose numbers they change. */
export function asPreview(study: Study): Study {
  if (JSON.stringify(study).includes('"type":"triangles"')) return { ...study, preview: true };
  const bodies = study.bodies.map((body) => ({ ...body, shape: coarsened(body.shape) }));
  return { ...study, preview: true, bodies };
}
