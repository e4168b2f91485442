/** A command that runs one job on a study and writes what came of it. */
import { InputError } from '../../core/errors';
import { EXPORT_FORMATS, type ExportFormat } from '../../core/pipeline/export-formats';
import type { RunResult } from '../../core/pipeline/types';
import type { Study } from '../../core/study/schema';
import { asPreview } from '../../core/study/preview';
import { TaskError } from '../failure';
import type { Job } from '../service/api';
import type { JobResult } from '../workers/jobs/job';
import type { TaskEvent } from '../workers/protocol';
import { withFlags, type AnalysisFlags } from './analysis';
import type { Checkpoints } from './checkpoints';
import type { Output } from './output';
import { Session, type SessionOptions } from './session';

export interface JobOptions extends SessionOptions, AnalysisFlags {
  readonly out: string;
  readonly study?: string;
  readonly export?: string;
  readonly resume?: boolean;
  /** In seconds. Without it the job neither writes checkpoints nor touches another's. */
  readonly checkpointInterval?: number;
}

/** The report goes last, because it tells of the others. */
export function formatsOf(list: string): ExportFormat[] {
  const known = Object.keys(EXPORT_FORMATS) as ExportFormat[];
  const asked = list
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  const unknown = asked.find((name) => !known.includes(name as ExportFormat));
  if (unknown) {
    const message = `--export has no format "${unknown}". Choose from ${known.join(', ')}.`;
    throw new InputError('bad-option', message);
  }
  return known
    .filter((name) => asked.includes(name))
    .sort((a, b) => Number(a === 'report') - Number(b === 'report'));
}

export async function computeResumably<Result extends JobResult = RunResult>(
  session: Session,
  input: { study: Study; job: Job },
  checkpoints: Checkpoints,
  {
    resume,
    checkpointInterval: checkpointSeconds,
  }: Pick<JobOptions, 'resume' | 'checkpointInterval'>,
): Promise<Result> {
  const resumeFrom = resume ? await checkpoints.load() : undefined;
  if (resume) {
    console.error(
      resumeFrom
        ? `Resuming after iteration ${resumeFrom.history.length}.`
        : 'There is no checkpoint, so the run starts from the beginning.',
    );
  }
  const onEvent = (event: TaskEvent): void => {
    if (event.type === 'iteration' && event.checkpoint) checkpoints.save(event.checkpoint);
  };
  try {
    const { files } = checkpoints;
    const whole = { ...input, resumeFrom, checkpointSeconds };
    const result = await session.run('job', whole, { files, onEvent });
    await checkpoints.settled();
    result.summary.warnings.push(...checkpoints.troubles);
    return result as Result;
  } catch (error) {
    const kept = (await checkpoints.settled()) || resumeFrom;
    if (kept && error instanceof TaskError && error.code !== 'solve-failed') {
      error.message += ' Add --resume to go on from the last checkpoint.';
    }
    throw error;
  }
}

/** One format's failure costs neither the others nor the summary. */
export async function writeExports(
  session: Session,
  study: Study,
  result: RunResult,
  formats: readonly ExportFormat[],
  output: Output,
): Promise<{ summary: RunResult['summary']; failures: unknown[] }> {
  const failures: unknown[] = [];
  for (const format of formats) {
    try {
      const { bytes, summary, warnings } = await session.run('export', { format, study, result });
      const all = [...new Set([...summary.warnings, ...warnings])];
      result = { ...result, summary: { ...summary, warnings: all } };
      await output.write(EXPORT_FORMATS[format].fileName, bytes);
    } catch (error) {
      failures.push(error);
      result.summary.warnings.push(`No ${format} file was written. ${(error as Error).message}`);
      if ((error as { code?: string }).code === 'cancelled') break;
    }
  }
  return { summary: result.summary, failures };
}

export function runJob(path: string, job: Job, options: JobOptions): Promise<void> {
  const formats = formatsOf(options.export ?? '');
  return Session.on(path, options, async (session) => {
    // These load while the worker starts.
    const [loaded, { Output }, { Checkpoints }] = await Promise.all([
      session.loadStudy(options.study),
      import('./output'),
      import('./checkpoints'),
    ]);
    const given = withFlags(loaded, options);
    const study = options.preview ? asPreview(given) : given;
    const output = await Output.open(options.out);
    const checkpoints =
      options.checkpointInterval === undefined
        ? undefined
        : new Checkpoints(options.out, study, session.files);
    const result = checkpoints
      ? await computeResumably(session, { study, job }, checkpoints, options)
      : ((await session.run('job', { study, job })) as RunResult);

    const { summary, failures } = await writeExports(session, study, result, formats, output);
    await output.finish(summary);
    if (failures.length > 0) throw failures[0];
    await checkpoints?.remove();
    // The results stand, but they are not what was asked for, and a script must notice.
    if (job.kind === 'solve' && summary.status === 'stopped') process.exitCode = 1;
  });
}
