/** What the commands that compute have in common: a worker, its progress, and the study's files. */
import { availableParallelism } from 'node:os';
import { dirname, extname, resolve } from 'node:path';
import { InputError } from '../../core/errors';
import type { Study } from '../../core/study/schema';
import { readInputFile } from '../files';
import { cancelled, TaskWorker, type FileSource, type TaskOptions } from '../workers/task-worker';
import type { TaskInput, TaskName, TaskOutput } from '../workers/tasks';
import { Progress } from './progress';

export interface SessionOptions {
  readonly threads?: number;
  readonly quiet?: boolean;
  readonly preview?: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM'];

/** The files beside `path`. A study written on Windows works elsewhere too. */
const filesBeside = (path: string): FileSource => ({
  scope: dirname(resolve(path)),
  read: (name) => readInputFile(resolve(dirname(path), name.replaceAll('\\', '/'))),
});

export class Session {
  /** All that tasks can read. */
  files: FileSource;
  private readonly worker: TaskWorker;
  private readonly progress?: Progress;
  private interrupted = false;
  private closeProject?: () => Promise<void>;

  private constructor(
    private readonly path: string,
    { threads = availableParallelism(), quiet, preview }: SessionOptions,
  ) {
    this.worker = new TaskWorker({ threads, brief: preview });
    this.progress = quiet ? undefined : new Progress();
    this.files = filesBeside(path);
  }

  /** @param path The file that the user named. */
  static async on<T>(
    path: string,
    options: SessionOptions,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    const session = new Session(path, options);
    const interrupt = (): void => {
      session.interrupted = true;
      session.worker.cancel(0);
    };
    for (const signal of STOP_SIGNALS) process.once(signal, interrupt);
    try {
      return await work(session);
    } finally {
      for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
      await session.worker.stop();
      await session.closeProject?.();
    }
  }

  async run<T extends TaskName>(
    task: T,
    input: TaskInput<T>,
    { files = this.files, onEvent }: TaskOptions = {},
  ): Promise<TaskOutput<T>> {
    if (this.interrupted) throw cancelled();
    try {
      return await this.worker.run(task, input, {
        files,
        onEvent: (event) => {
          this.progress?.show(event);
          onEvent?.(event);
        },
      });
    } catch (error) {
      // There will be no closing summary, and a warning often explains a failure.
      this.progress?.showWarnings();
      throw error;
    } finally {
      this.progress?.clear();
    }
  }

  /** From a project, later tasks see that project's files and no others. */
  async loadStudy(name?: string): Promise<Study> {
    const { path } = this;
    if (extname(path).toLowerCase() === '.loadpath') {
      const project = await (await import('./project-study')).openProjectStudy(path, name);
      [this.files, this.closeProject] = [project.files, project.close];
      return project.study;
    }
    if (name !== undefined) {
      throw new InputError(
        'bad-option',
        `--study chooses within a project, and "${path}" is not one.`,
      );
    }
    const study = await this.run('loadStudy', { name: path, bytes: readInputFile(path) });
    this.progress?.showWarnings();
    return study;
  }
}
