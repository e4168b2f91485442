/** `loadpath sweep`: one study over lists and ranges of its values, here or on a Slurm cluster. */
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../core/errors';
import { assignmentText } from '../../core/study/variants';
import { Serial } from '../serial';
import { readJson, readRuns, runFolder, writeJson, type PlannedRun } from '../sweep/folder';
import { withFolderLock } from '../sweep/lock';
import { activeJob } from '../sweep/slurm';
import { sweepNotes, sweepRows } from '../sweep/table';
import { Output } from './output';
import { Session } from './session';
import {
  badOption,
  checkOptions,
  makePlan,
  reopen,
  tell,
  writeTables,
  type Plan,
  type SweepOptions,
} from './sweep-plan';
import { performRun } from './sweep-run';
import { runOnSlurm } from './sweep-slurm';
import { print, table } from './text';

/** The least time between two rewrites of the table, which is large for a large sweep. */
const GATHER_INTERVAL_MS = 2000;

/** Several runs at once share the cores, and show no bars. */
async function runHere(
  plan: Plan,
  open: readonly PlannedRun[],
  options: SweepOptions,
): Promise<void> {
  const { out, jobs = 1 } = options;
  const threads = options.threads ?? Math.max(1, Math.floor(availableParallelism() / jobs));
  const queue = [...open];
  const runs = await readRuns(out, plan.runs);
  const writes = new Serial();
  let gatheredAt = -Infinity;
  const work = async (session: Session): Promise<void> => {
    for (let run = queue.shift(); run; run = queue.shift()) {
      const r = plan.runs.indexOf(run);
      tell(options, `Run ${r + 1} of ${runs.length}: ${assignmentText(run.assignment)}`);
      runs[r] = { ...runs[r], ...(await performRun(session, runFolder(out, run))) };
      if (performance.now() - gatheredAt < GATHER_INTERVAL_MS) continue;
      gatheredAt = performance.now();
      // A spreadsheet that has the table open may lock it; the last write reports that.
      await writes.run(() => writeTables(out, plan.name, runs)).catch(() => {});
    }
  };
  const settings = { threads, quiet: options.quiet || jobs > 1 };
  process.setMaxListeners(jobs + process.getMaxListeners());
  const lanes = Array.from({ length: Math.min(jobs, queue.length) }, () =>
    Session.on(out, settings, work),
  );
  const failure = (await Promise.allSettled(lanes)).find((lane) => lane.status === 'rejected');
  if (!failure) return;
  await writeTables(out, plan.name, runs);
  throw failure.reason;
}

async function gather(plan: Plan, { out, slurm }: SweepOptions): Promise<void> {
  const runs = await readRuns(out, plan.runs);
  await writeTables(out, plan.name, runs);
  const done = runs.filter(({ state }) => state === 'done').length;
  const notes = sweepNotes(runs);
  if (slurm && runs.some(({ state }) => state === 'pending')) {
    notes.push(
      `Slurm ended some runs early, as at a limit on time or memory: see ${join(out, 'logs')}. Repeat the command to go on.`,
    );
  }
  print([
    `${plan.name}: ${done} of ${runs.length} runs finished`,
    '',
    ...table(sweepRows(runs), ''),
    '',
    ...(notes.length > 0 ? [...notes, ''] : []),
    `Wrote sweep.csv, sweep.html and a folder for each run in ${out}`,
  ]);
  if (done < runs.length) process.exitCode = 1;
}

export async function sweep(path: string | undefined, options: SweepOptions): Promise<void> {
  checkOptions(path, options);
  const { out } = options;
  const planPath = join(out, 'plan.json');
  if (path === undefined || options.gather) {
    const plan = await readJson<Plan>(planPath);
    if (!plan?.runs?.length)
      throw badOption(`"${out}" holds no sweep. Give --out the folder of one.`);
    return gather(plan, { ...options, slurm: false });
  }
  await Output.open(out);
  return withFolderLock(out, async () => {
    const busy = !options.slurm && (await activeJob(out));
    if (busy) {
      const message = `Slurm job ${busy} is at work in "${out}". Add --slurm to wait for it, or end it with "scancel ${busy}".`;
      throw new InputError('sweep-busy', message);
    }
    const plan = await makePlan(path, options);
    await writeJson(planPath, plan);
    if (options.slurm) {
      const next = await runOnSlurm(plan, options);
      if (next) return print([next]);
    } else await runHere(plan, await reopen(plan, options), options);
    return gather(plan, options);
  });
}
