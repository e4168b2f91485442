/** The one service behind every host: checks each request, hands it to its handler and replies. */
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import * as z from 'zod';
import { InputError } from '../../core/errors';
import { validate } from '../../core/study/validate';
import { failureOf } from '../failure';
import { Lane } from '../workers/lane';
import type { WorkerOptions } from '../workers/task-worker';
import { routes, type RouteName, type ServiceMessage, type Transport } from './api/contract';
import type { Dialogs, Services } from './handlers';
import { defaultHome, Library } from './library';
import { Page } from './pages';
import { handlers } from './routes';
import { RunQueue, type Emit } from './run-queue';

export interface ServiceOptions extends Partial<WorkerOptions> {
  /** The projects folder. */
  readonly home?: string;
  readonly dialogs?: Dialogs;
  /** The path of a project for clients to open first. */
  readonly startProject?: string;
}

const envelope = z.object({ id: z.number(), route: z.string(), request: z.unknown() });

export class Service implements Services {
  readonly library: Library;
  readonly queue: RunQueue;
  readonly lanes: Services['lanes'];
  readonly threads: number;
  readonly dialogs?: Dialogs;
  startProjectId?: string;
  /** For a host that lists projects itself. */
  onProjectsChanged?: () => void;
  private readonly clients = new Map<Transport<ServiceMessage>, Page>();
  private readonly answering = new Set<Promise<void>>();
  private closing?: Promise<void>;

  constructor({ home, dialogs, startProject, threads, workerFile }: ServiceOptions = {}) {
    this.threads = threads ?? availableParallelism();
    this.dialogs = dialogs;
    const workers = { threads: this.threads, workerFile };
    this.library = new Library(resolve(home ?? defaultHome()), () => {
      this.emit('projects.changed', {});
      this.onProjectsChanged?.();
    });
    this.queue = new RunQueue(this.library.open, workers, this.emit);
    this.lanes = {
      geometry: new Lane(workers),
      checks: new Lane(workers),
      results: new Lane(workers),
    };
    if (startProject) this.openPath(startProject);
  }

  readonly emit: Emit = (name, payload) => {
    for (const client of this.clients.keys()) client.send({ type: 'event', name, payload });
  };

  connect(transport: Transport<ServiceMessage>): void {
    const page = new Page(() => this.clients.values());
    this.clients.set(transport, page);
    transport.listen(
      (message) => {
        const answer = this.answer(transport, page, message).finally(() =>
          this.answering.delete(answer),
        );
        this.answering.add(answer);
      },
      () => this.clients.delete(transport),
    );
  }

  /** Has the interface open a project that the system or the command line named. */
  openPath(path: string): void {
    const projectId = this.library.open.idOf(resolve(path));
    if (this.clients.size === 0) this.startProjectId = projectId;
    this.emit('app.open', { projectId });
  }

  /** Saves that have arrived are finished, and live runs are left ready to resume. */
  close(): Promise<void> {
    return (this.closing ??= (async () => {
      await Promise.all([this.queue.close(), ...Object.values(this.lanes).map((l) => l.close())]);
      await Promise.all(this.answering);
      await this.library.open.closeAll();
    })());
  }

  private async answer(
    client: Transport<ServiceMessage>,
    page: Page,
    message: unknown,
  ): Promise<void> {
    const { data } = envelope.safeParse(message);
    if (!data) return;
    const send = (reply: ServiceMessage): void => {
      if (this.clients.has(client)) client.send(reply);
    };
    try {
      send({
        type: 'reply',
        id: data.id,
        value: await this.handle(data.route, data.request, page),
      });
    } catch (error) {
      send({ type: 'failure', id: data.id, failure: failureOf(error) });
    }
  }

  private handle(route: string, request: unknown, page: Page): unknown {
    if (this.closing) throw new InputError('closing', 'Loadpath is closing.');
    if (!Object.hasOwn(routes, route)) {
      throw new InputError('unknown-route', `The service has no route "${route}".`);
    }
    const checked = validate<unknown>(routes[route as RouteName].request, request);
    return handlers[route as RouteName](checked as never, this, page);
  }
}
