/** From the options of `loadpath sweep` to the runs in its folder, and the table of how they stand. */
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../core/errors';
import { checkMethodSettings } from '../../core/methods/registry';
import type { Study } from '../../core/study/schema';
import type { SweepSettings } from '../../core/study/sweep';
import { parseVariable, variantsOf } from '../../core/study/variants';
import { writeAtomically } from '../files';
import type { Job } from '../service/api';
import type { SweptRun } from '../service/api/sweep';
import { pathsIn } from '../service/study-files';
import {
  keepInput,
  outcomePath,
  planRun,
  readRuns,
  runFolder,
  type PlannedRun,
  type RunOrder,
} from '../sweep/folder';
import { sweepCsv, sweepPage } from '../sweep/table';
import { withFlags } from './analysis';
import { formatsOf, type JobOptions } from './job';
import { Session } from './session';
import { printable } from './text';

export interface SweepOptions extends JobOptions {
  readonly vary?: string[];
  readonly paired?: boolean;
  readonly solve?: boolean;
  readonly surface: boolean;
  readonly verify: boolean;
  readonly jobs?: number;
  readonly slurm?: boolean;
  readonly sbatch?: string[];
  readonly submit: boolean;
  readonly wait: boolean;
  readonly gather?: boolean;
}

export interface Plan {
  readonly name: string;
  readonly runs: PlannedRun[];
}

export const badOption = (message: string): InputError => new InputError('bad-option', message);

export function checkOptions(path: string | undefined, options: SweepOptions): void {
  if (!options.slurm && (options.sbatch || !options.submit || !options.wait))
    throw badOption('--sbatch, --no-submit and --no-wait go with --slurm. Add it.');
  const stray = options.sbatch?.find((option) => !option.startsWith('-'));
  if (stray !== undefined)
    throw badOption(
      `--sbatch takes one option with its value, such as --sbatch=--time=30, not "${stray}".`,
    );
  if (!options.surface && options.export)
    throw badOption('--no-surface makes no part for --export to write. Leave out one of the two.');
  if (path === undefined && !options.gather)
    throw badOption('Name the study to sweep, or add --gather to collect the runs in --out.');
}

/** Keys on the command line replace the study's own. */
function settingsOf({ sweep }: Study, { vary, paired, solve }: SweepOptions): SweepSettings {
  const given = vary?.map((text) => {
    const [, key, values] = /^((?:[^=[]|\[[^\]]*\])+)=(.*)$/s.exec(text) ?? [];
    if (key) return parseVariable(key.trim(), values);
    throw badOption(`--vary needs KEY=VALUES, such as goal.volumeFraction=0.2,0.3, not "${text}".`);
  });
  return {
    vary: given ?? sweep?.vary ?? [],
    paired: paired ?? (given ? undefined : sweep?.paired),
    solve: solve ?? sweep?.solve,
  };
}

export function makePlan(path: string, options: SweepOptions): Promise<Plan> {
  const { out, surface, verify } = options;
  return Session.on(path, options, async (session) => {
    const study = withFlags(await session.loadStudy(options.study), options);
    const settings = settingsOf(study, options);
    const variants = variantsOf(study, settings, checkMethodSettings);
    const job: Job = settings.solve ? { kind: 'solve' } : { kind: 'optimize', surface, verify };
    const formats = formatsOf(`${surface && !settings.solve ? 'stl' : ''},${options.export ?? ''}`);
    const copies = new Map<string, RunOrder['files']>();
    const runs: PlannedRun[] = [];
    for (const { assignment, study: variant } of variants) {
      const paths = pathsIn(variant);
      const key = JSON.stringify(paths);
      if (!copies.has(key)) {
        const files: RunOrder['files'] = [];
        for (const each of paths.length > 0 ? await session.run('filesRead', paths) : [])
          files.push([each, await keepInput(out, await session.files.read(each))]);
        copies.set(key, files);
      }
      const order = { study: variant, job, formats, files: copies.get(key)! };
      runs.push(await planRun(out, assignment, order));
    }
    return { name: study.name ?? 'Study', runs };
  });
}

export async function writeTables(
  out: string,
  name: string,
  runs: readonly SweptRun[],
): Promise<void> {
  await writeAtomically(join(out, 'sweep.csv'), sweepCsv(runs));
  await writeAtomically(join(out, 'sweep.html'), sweepPage(name, runs));
}

export function tell({ quiet }: SweepOptions, message: string): void {
  if (!quiet) console.error(printable(message));
}

/** The runs that have not finished, with any earlier failure forgotten. */
export async function reopen(plan: Plan, options: SweepOptions): Promise<PlannedRun[]> {
  const runs = await readRuns(options.out, plan.runs);
  const open = plan.runs.filter((_, r) => runs[r].state !== 'done');
  for (const run of open) await rm(outcomePath(runFolder(options.out, run)), { force: true });
  if (open.length < runs.length)
    tell(options, `${runs.length - open.length} of ${runs.length} runs have finished already.`);
  return open;
}
