import type { Context } from '../context';
import { readPart } from '../formats/part';
import { findFaces } from '../geometry/faces';
import type { FileLoader } from '../geometry/shapes';
import { isMeshFile } from '../study/mesh';
import { loadMeshFile } from './mesh/files';
import { MeshShape } from './mesh/shape';

/** What reading and measuring a part need of the host. */
export type PartContext = Pick<Context, 'readFile' | 'warn' | 'progress' | 'checkpoint'>;

/** Reads part files through the context, and warns of repairs and of units that are ignored. */
export function fileLoader(context: PartContext): FileLoader {
  return async (path, units, facets) => {
    context.progress('Reading the part', 0);
    if (isMeshFile(path)) {
      const { positions, triangles } = new MeshShape(
        loadMeshFile({ type: 'file', path, units }, context),
      ).surface();
      return findFaces({ positions, triangles });
    }
    const { mesh, repairs, statedUnits } = await readPart(
      path,
      context.readFile(path),
      units,
      facets,
    );
    for (const repair of repairs) context.warn(`"${path}": ${repair}`);
    if (units && statedUnits && units !== statedUnits) {
      context.warn(
        `"${path}" states that it is in ${statedUnits}, so "units": "${units}" is ignored.`,
      );
    }
    context.checkpoint();
    return mesh;
  };
}
