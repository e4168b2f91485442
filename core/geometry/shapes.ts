/** A study's shapes as closed, outward meshes with faces. */
import { InputError } from '../errors';
import type { Facets, LengthUnit, Shape } from '../study/shapes';
import { findFaces } from './faces';
import { combine, withWorkbench } from './manifold';
import { patchOf, patchOutline } from './patch-shape';
import { boxMesh, cylinderMesh, sphereMesh } from './primitives';
import { affineOf, determinant, transformMesh } from './transform';
import type { TriangleMesh } from './types';
import { distance } from './vec3';

/** Gives the solid in a part file, in mm. */
export type FileLoader = (
  path: string,
  units?: LengthUnit,
  facets?: Facets,
) => Promise<TriangleMesh>;

/** Refuses numbers that describe no shape. Only a region's box may be flat. */
export function checkShape(shape: Shape, label: string, mayBeFlat: boolean): void {
  const refuse = (fault: string): never => {
    throw new InputError('bad-shape', `${label}: ${fault}`);
  };
  if (determinant(affineOf(shape.transform)) === 0) refuse('a scale of 0 flattens the shape.');
  if (shape.type === 'cylinder' && distance(shape.from, shape.to) === 0) {
    refuse('the cylinder has no length. Make "from" and "to" differ.');
  }
  if (shape.type !== 'box') return;
  for (const [a, axis] of ['x', 'y', 'z'].entries()) {
    if (shape.max[a] < shape.min[a]) {
      refuse(`the box's "max" is below its "min" along ${axis}. Swap the two values.`);
    }
    if (shape.max[a] === shape.min[a] && !mayBeFlat) {
      refuse(`the box is flat along ${axis}. Give it a thickness.`);
    }
  }
}

function extrude(shape: Shape & { type: 'extrusion' }, label: string): Promise<TriangleMesh> {
  return withWorkbench((bench) => {
    const section = (loop: [number, number][]): InstanceType<typeof bench.library.CrossSection> =>
      bench.own(new bench.library.CrossSection([loop], 'NonZero'));
    const outline = (shape.holes ?? []).reduce(
      (rest, hole) => bench.own(rest.subtract(section(hole))),
      section(shape.outline),
    );
    if (outline.isEmpty()) {
      throw new InputError('bad-shape', `${label}: the outline of the extrusion encloses no area.`);
    }
    return findFaces(bench.mesh(bench.own(outline.extrude(shape.height))));
  });
}

async function unplaced(shape: Shape, load: FileLoader, label: string): Promise<TriangleMesh> {
  switch (shape.type) {
    case 'box':
      return boxMesh(shape.min, shape.max);
    case 'cylinder':
      return cylinderMesh(shape.from, shape.to, shape.diameter);
    case 'sphere':
      return sphereMesh(shape.center, shape.diameter);
    case 'extrusion':
      return extrude(shape, label);
    case 'patch': {
      const outline = patchOutline(patchOf(shape, label));
      return extrude({ type: 'extrusion', outline, height: shape.height }, label);
    }
    case 'file':
      return load(shape.path, shape.units, shape.facets);
    default: {
      const operands: TriangleMesh[] = [];
      for (const operand of shape.shapes) operands.push(await shapeMesh(operand, load, label));
      return combine(shape.type, operands);
    }
  }
}

/** A boolean may give a mesh with no triangles. @param label Opens any message: `Body "arm"`. */
export async function shapeMesh(
  shape: Shape,
  load: FileLoader,
  label: string = 'A shape',
): Promise<TriangleMesh> {
  checkShape(shape, label, false);
  return transformMesh(await unplaced(shape, load, label), affineOf(shape.transform));
}
