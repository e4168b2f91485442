/** Every route by name, and the messages that carry them. */
import type * as z from 'zod';
import { assemblyRoutes } from './assembly';
import type { Events } from './events';
import { exploreRoutes } from './explore';
import { projectRoutes } from './projects';
import type { Route } from './route';
import { runRoutes } from './runs';
import { appRoutes, setupRoutes } from './setup';

export const routes = {
  ...appRoutes,
  ...projectRoutes,
  ...setupRoutes,
  ...runRoutes,
  ...assemblyRoutes,
  ...exploreRoutes,
};

type Routes = typeof routes;
export type RouteName = keyof Routes;
export type Request<R extends RouteName> = z.input<Routes[R]['request']>;
/** A request as its handler gets it: checked, with defaults filled in. */
export type CheckedRequest<R extends RouteName> = z.output<Routes[R]['request']>;
export type Reply<R extends RouteName> = Routes[R] extends Route<z.ZodType, infer T> ? T : never;
export type EventName = keyof Events;

export interface Failure {
  /** An InputError's code, or `cancelled`, `superseded`, `solve-failed`, `crashed`, `internal`. */
  readonly code: string;
  /** Fit to show as it stands. */
  readonly message: string;
}

export interface ClientMessage {
  readonly id: number;
  readonly route: string;
  readonly request: unknown;
}

export type ServiceMessage =
  | { readonly type: 'reply'; readonly id: number; readonly value: unknown }
  | { readonly type: 'failure'; readonly id: number; readonly failure: Failure }
  | { readonly type: 'event'; readonly name: EventName; readonly payload: unknown };

/** One end of a connection. Messages are plain data and typed arrays, and arrive in order. */
export interface Transport<Out> {
  send(message: Out): void;
  /** Called once. */
  listen(onMessage: (message: unknown) => void, onClose: () => void): void;
}
