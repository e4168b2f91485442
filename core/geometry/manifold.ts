/**
 * Booleans by manifold-3d. Results are closed, manifold and outward, and each triangle keeps the
 * face it came from. Coordinates are rounded to 32 bits on the way in and out.
 */
import type { Manifold, ManifoldToplevel } from 'manifold-3d';
import type { FaceSurface, TriangleMesh } from './types';

export type { Manifold };

let loading: Promise<ManifoldToplevel> | undefined;

/** Loads the library on first use. */
export function loadManifold(): Promise<ManifoldToplevel> {
  loading ??= import('manifold-3d').then(async ({ default: create }) => {
    const library = await create();
    library.setup();
    return library;
  });
  return loading;
}

/** Converts between our meshes and the library's solids, and frees those when the work is done. */
export class Workbench {
  private readonly owned: { delete(): void }[] = [];
  private readonly faces: FaceSurface[] = [];
  private readonly faceOffsets = new Map<readonly FaceSurface[], number>();
  private readonly originals = new Set<number>();

  constructor(readonly library: ManifoldToplevel) {}

  /** Has the bench free an object that the library returned. */
  own<T extends { delete(): void }>(object: T): T {
    this.owned.push(object);
    return object;
  }

  /** `mesh` must be closed, with shared vertices. The bench owns the result. */
  solid(mesh: TriangleMesh): Manifold {
    const { faces = [], faceIds } = mesh;
    let offset = this.faceOffsets.get(faces);
    if (offset === undefined) {
      offset = this.faces.length;
      this.faceOffsets.set(faces, offset);
      for (const face of faces) this.faces.push(face);
    }
    // The library's face numbers are unsigned, so 0 stands for "no face".
    const faceID = new Uint32Array(mesh.triangles.length / 3);
    faceIds?.forEach((id, t) => (faceID[t] = id < 0 ? 0 : id + offset + 1));
    const original = this.library.Manifold.reserveIDs(1);
    this.originals.add(original);
    const input = new this.library.Mesh({
      numProp: 3,
      vertProperties: new Float32Array(mesh.positions),
      triVerts: mesh.triangles,
      runIndex: Uint32Array.of(0, mesh.triangles.length),
      runOriginalID: Uint32Array.of(original),
      faceID,
    });
    return this.own(new this.library.Manifold(input));
  }

  /**
   * `faces` lists the faces of every mesh given to `solid`, in that order, so the first mesh keeps
   * its numbers. Surface that the library made itself has face -1.
   */
  mesh(solid: Manifold): TriangleMesh {
    const { vertProperties, triVerts, faceID, runIndex, runOriginalID } = solid.getMesh();
    const faceIds = new Int32Array(triVerts.length / 3).fill(-1);
    runOriginalID.forEach((original, run) => {
      if (!this.originals.has(original)) return;
      for (let t = runIndex[run] / 3; t < runIndex[run + 1] / 3; t++) faceIds[t] = faceID[t] - 1;
    });
    const positions = new Float64Array(vertProperties);
    return { positions, triangles: triVerts, faceIds, faces: [...this.faces] };
  }

  dispose(): void {
    for (const object of this.owned.splice(0)) object.delete();
  }
}

export async function withWorkbench<T>(work: (bench: Workbench) => T | Promise<T>): Promise<T> {
  const bench = new Workbench(await loadManifold());
  try {
    return await work(bench);
  } finally {
    bench.dispose();
  }
}

const OPERATIONS = { union: 'union', subtract: 'difference', intersect: 'intersection' } as const;

/** `subtract` takes the later meshes away from the first. A single mesh is returned as it is. */
export async function combine(
  operation: keyof typeof OPERATIONS,
  meshes: readonly TriangleMesh[],
): Promise<TriangleMesh> {
  if (meshes.length === 1) return meshes[0];
  return withWorkbench((bench) => {
    const solids = meshes.map((mesh) => bench.solid(mesh));
    return bench.mesh(bench.own(bench.library.Manifold[OPERATIONS[operation]](solids)));
  });
}
