/** All that the renderer knows of the service. Lengths are in mm, forces in N, stresses in MPa. */
export { createClient, type Client } from './client';
export { connect } from './connect';
export type * from './contract';
export type * from './events';
export type * from './projects';
export type { Delivery, NamedFile } from './route';
export type * from './runs';
export type * from './setup';
export type { ComponentView, SuperelementInspection } from './assembly';
