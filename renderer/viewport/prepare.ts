import { MeshBVH, type SerializedBVH } from 'three-mesh-bvh';
import { markBusy } from '../state/notices';
import { prepareArrays, type DisplayArrays, type MeshData } from './display-mesh';
import { buildBvh, geometryOf, type DisplayMesh } from './pickable';

/** Below this many triangles, starting a worker costs more than the work. */
const WORKER_FROM = 15_000;
const prepared = new WeakMap<MeshData, Promise<DisplayMesh>>();

async function prepare(source: MeshData): Promise<DisplayMesh> {
  if (source.triangles.length < 3 * WORKER_FROM) {
    const arrays = prepareArrays(source);
    return { ...arrays, source, bvh: buildBvh(arrays) };
  }
  const worker = new Worker(new URL('./prepare.worker.ts', import.meta.url), { type: 'module' });
  try {
    const { arrays, tree } = await new Promise<{ arrays: DisplayArrays; tree: SerializedBVH }>(
      (resolve, reject) => {
        worker.onmessage = ({ data }) => resolve(data);
        worker.onerror = () => reject(new Error('The surface could not be prepared for display.'));
        worker.postMessage(source);
      },
    );
    const bvh = MeshBVH.deserialize(tree, geometryOf(arrays), { setIndex: false });
    return { ...arrays, source, bvh };
  } finally {
    worker.terminate();
  }
}

/** Done once for each mesh object. */
export function displayMesh(source: MeshData): Promise<DisplayMesh> {
  if (!prepared.has(source)) prepared.set(source, prepare(source).finally(markBusy()));
  return prepared.get(source)!;
}
