import { useEffect, useMemo, type ReactNode } from 'react';
import {
  BufferAttribute,
  BufferGeometry,
  Group,
  LineSegments,
  Matrix4,
  Mesh,
  Sphere,
  type Object3D,
  type ShaderMaterial,
} from 'three';
import type { MeshData } from './display-mesh';
import { createMaterial, NO_VALUE, type Look } from './material';
import { usePalette } from './palette';
import { geometryOf, type DisplayMesh } from './pickable';
import { SceneObject, useStage } from './scene';

export interface ColorMap {
  /** For each vertex (or triangle) of the source mesh; NaN keeps the plain colour. */
  readonly values: ArrayLike<number>;
  readonly per?: 'vertex' | 'triangle';
  /** The values at the two ends of the colour scale. */
  readonly range: readonly [number, number];
}

interface SurfaceProps {
  /** From `displayMesh`. */
  mesh: DisplayMesh;
  color: string;
  /** At 0 only the edges are drawn. */
  opacity?: number;
  /** Memoize this and `map`. */
  matrix?: Matrix4;
  edgeColor?: string;
  map?: ColorMap;
  /** x, y, z for each vertex of the source mesh, drawn times `exaggeration`. */
  displacement?: ArrayLike<number>;
  exaggeration?: number;
  /** Makes it pickable; hits carry this id. */
  id?: string;
  /** Wins against coincident surfaces of a lower rank. */
  rank?: number;
  /** The opacity with which it shows through whatever it is buried in. */
  through?: number;
}

const IDENTITY = new Matrix4();

function gathered(values: ArrayLike<number>, from: Uint32Array, size: number): BufferAttribute {
  const out = new Float32Array(size * from.length);
  for (let i = 0; i < from.length; i++) {
    for (let a = 0; a < size; a++) {
      const value = values[size * from[i] + a];
      out[size * i + a] = Number.isFinite(value) ? value : NO_VALUE;
    }
  }
  return new BufferAttribute(out, size);
}

function placed<T extends Object3D>(object: T, matrix: Matrix4): T {
  object.matrixAutoUpdate = false;
  object.matrix.copy(matrix);
  return object;
}

function build(props: Omit<SurfaceProps, 'exaggeration'> & { edgeColor: string }): Group {
  const { mesh, color, opacity = 1, map, displacement } = props;
  let geometry = geometryOf(mesh).setAttribute('normal', new BufferAttribute(mesh.normals, 3));
  if (displacement) geometry.setAttribute('displacement', gathered(displacement, mesh.sources, 3));
  const outline = new BufferGeometry().setIndex(new BufferAttribute(mesh.edges, 1));
  for (const [name, attribute] of Object.entries(geometry.attributes)) {
    outline.setAttribute(name, attribute);
  }
  if (map?.per === 'triangle') geometry = geometry.toNonIndexed();
  if (map) {
    const from = map.per === 'triangle' ? mesh.triangles.map((_, c) => c / 3) : mesh.sources;
    geometry.setAttribute('value', gathered(map.values, from, 1));
  }
  const displaced = displacement !== undefined;
  const body = new Mesh(geometry, createMaterial({ color, opacity, range: map?.range, displaced }));
  body.material.polygonOffsetUnits -= 3 * (props.rank ?? 0);
  body.material.polygonOffsetFactor -= 0.1 * (props.rank ?? 0);
  const lineOpacity = opacity < 1 ? 0.45 : map ? 0.35 : 0.8;
  const lines = new LineSegments(
    outline,
    createMaterial({ color: props.edgeColor, opacity: lineOpacity, unlit: true, displaced }),
  );
  lines.renderOrder = 2;
  body.visible = opacity > 0;
  body.frustumCulled = lines.frustumCulled = false;
  const group = new Group().add(body, lines);
  if (props.through)
    group.add(new Mesh(geometry, createMaterial({ color, opacity: props.through, through: true })));
  return placed(group, props.matrix ?? IDENTITY);
}

function exaggerate(group: Group, factor: number): void {
  for (const child of group.children as Mesh<BufferGeometry, ShaderMaterial>[]) {
    child.material.uniforms.exaggeration.value = factor;
  }
}

/** A solid with smooth shading and its feature edges. */
export function Surface(props: SurfaceProps): ReactNode {
  const { mesh, color, opacity, matrix = IDENTITY, map, displacement, id, rank } = props;
  const { exaggeration = 1, through } = props;
  const stage = useStage();
  const { edge } = usePalette();
  const edgeColor = props.edgeColor ?? edge;
  const object = useMemo(
    () => build({ mesh, color, opacity, matrix, map, displacement, edgeColor, rank, through }),
    [mesh, color, opacity, matrix, map, displacement, edgeColor, rank, through],
  );
  useEffect(() => {
    exaggerate(object, exaggeration);
    stage.invalidate();
  }, [stage, object, exaggeration]);
  useEffect(() => {
    if (id === undefined) return undefined;
    const pickable = { mesh, matrix, id };
    stage.pickables.add(pickable);
    return () => void stage.pickables.delete(pickable);
  }, [stage, mesh, matrix, id]);
  return <SceneObject object={object} fit />;
}

interface FacetsProps extends Pick<Look, 'color' | 'opacity' | 'decal' | 'through' | 'cellSize'> {
  mesh: Pick<MeshData, 'positions' | 'triangles'>;
  matrix?: Matrix4;
  fit?: boolean;
}

/** Triangles shaded flat, with no preparation: for cells, highlights and fast-changing shapes. */
export function Facets({
  mesh,
  color,
  opacity,
  decal,
  through,
  cellSize,
  matrix = IDENTITY,
  fit,
}: FacetsProps): ReactNode {
  const object = useMemo(() => {
    const material = createMaterial({ color, opacity, decal, through, cellSize, faceted: true });
    if (cellSize) material.uniforms.corner.value = [...mesh.positions.subarray(0, 3)];
    const facets = new Mesh(geometryOf(mesh), material);
    facets.renderOrder = decal ? 1 : 0;
    if (decal) {
      // A decal need be neither culled nor sorted, which would each read all of its vertices.
      facets.frustumCulled = false;
      facets.geometry.boundingSphere = new Sphere();
    }
    return placed(facets, matrix);
  }, [mesh, color, opacity, decal, through, cellSize, matrix]);
  return <SceneObject object={object} fit={fit} />;
}

/** Line segments: x, y, z of each end. */
export function Lines(props: { ends: Float32Array; color: string; opacity?: number }): ReactNode {
  const { ends, color, opacity } = props;
  const object = useMemo(() => {
    const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(ends, 3));
    return new LineSegments(geometry, createMaterial({ color, opacity, unlit: true }));
  }, [ends, color, opacity]);
  return <SceneObject object={object} />;
}
