/** What overlays are built from. */
export { rig } from './camera-rig';
export type { MeshData } from './display-mesh';
export * from './glyphs';
export { roundLength } from './ground';
export * from './legend';
export { usePalette, type Palette } from './palette';
export type { DisplayMesh, Hit } from './pickable';
export * from './prepare';
export * from './scene';
export { stages, type Drag, type Pointer, type Stage } from './stage';
export * from './stage-view';
export * from './surface';
