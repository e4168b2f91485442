/** `loadpath sweep --slurm`: submits the open runs as a job array, and waits for it. */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SweptRun } from '../service/api/sweep';
import { readRuns } from '../sweep/folder';
import { activeJob, SCRIPT, submit, writeScript } from '../sweep/slurm';
import { reopen, tell, writeTables, type Plan, type SweepOptions } from './sweep-plan';

const POLL_MS = { first: 1000, last: 30_000 };
/** A busy controller may fail to answer now and then. */
const MOST_UNANSWERED = 10;

async function awaitArray(plan: Plan, job: string, options: SweepOptions): Promise<void> {
  const { out } = options;
  tell(
    options,
    `Waiting for Slurm job ${job}. Ctrl+C ends only the wait; "scancel ${job}" ends the job.`,
  );
  let [ended, unanswered] = [-1, 0];
  for (let pause = POLL_MS.first; ; pause = Math.min(POLL_MS.last, 1.2 * pause)) {
    await sleep(pause);
    try {
      if (!(await activeJob(out))) return;
      unanswered = 0;
    } catch (error) {
      if (++unanswered === MOST_UNANSWERED) throw error;
    }
    const runs = await readRuns(out, plan.runs);
    const count = runs.filter(({ state }) => state !== 'pending').length;
    if (count === ended) continue;
    tell(options, `${(ended = count)} of ${runs.length} runs have ended.`);
    await writeTables(out, plan.name, runs);
  }
}

/** Returns what to do next, if the runs have been left to Slurm. */
export async function runOnSlurm(plan: Plan, options: SweepOptions): Promise<string | undefined> {
  const { out, threads = 1, jobs, sbatch = [] } = options;
  const later = 'Collect its results at any time with: loadpath sweep --gather --out';
  const earlier = await activeJob(out);
  if (earlier && !options.wait) return `Slurm job ${earlier} is still at work. ${later} ${out}`;
  const before = earlier ? await readRuns(out, plan.runs) : [];
  if (earlier) await awaitArray(plan, earlier, options);
  // Runs that failed during the wait have had their turn.
  const after = await readRuns(out, plan.runs);
  const settled = (run: SweptRun, r: number): boolean =>
    run.state === 'done' || (run.state === 'failed' && before[r]?.state === 'pending');
  if (earlier && after.every(settled)) return undefined;
  const open = await reopen(plan, options);
  if (open.length === 0) return undefined;
  await writeScript(out, open, { threads, jobs });
  if (!options.submit) return `Submit ${join(out, SCRIPT)} from its folder. ${later} ${out}`;
  const job = await submit(out, sbatch);
  if (!options.wait) return `Submitted Slurm job ${job}. ${later} ${out}`;
  await awaitArray(plan, job, options);
  return undefined;
}
