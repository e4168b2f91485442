#!/usr/bin/env node
/** The command line. Each command's code loads only when it is used, so that it starts fast. */
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { InputError } from '../../core/errors';
import { EXPORT_FORMATS } from '../../core/pipeline/export-formats';
import { MOST_FRONT_POINTS, MOST_MODES } from '../../core/study/limits';
import { TaskError } from '../failure';
import { version } from '../version';
import { printable } from './text';

const BAD_INPUT = 2;
const OTHER_FAILURE = 1;

const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };

const program = new Command('loadpath')
  .description('Topology optimization: from a CAD part to a lighter, smooth, checked solid.')
  .version(version())
  .showHelpAfterError('Add --help to see what is accepted.')
  .exitOverride();

const THREADS = ['--threads <n>', 'threads to compute on (default: all cores)'] as const;

const jobCommand = (name: string): Command =>
  program
    .command(name)
    .option('--out <folder>', 'where to write the results', 'out')
    .option('--export <formats>', `any of ${Object.keys(EXPORT_FORMATS).join()}`)
    .option('--modes <n>', 'also find this many natural frequencies', wholeNumber(0, MOST_MODES))
    .option('--buckling', 'also find the factor on each load case at which the part buckles')
    .option('--large-deflection', 'follow each load case as the part changes its shape')
    .option(...THREADS, wholeNumber(1, 256))
    .option('--study <name>', "which of a project's studies (default: its only one)")
    .option('--quiet', 'show no progress');

jobCommand('run')
  .description('optimize, smooth and verify; write summary.json and part.stl')
  .argument('<study>', 'a study file (.json) or a project (.loadpath)')
  .option('--preview', 'a quick, rough look on about 30,000 cells, not verified')
  .option('--no-surface', 'stop after the optimization')
  .option('--no-verify', 'skip the analysis of the finished part')
  .option('--as-drawn', "finish and check the study's components without optimizing them")
  .option('--resume', 'go on from the checkpoint that a stopped run left in the folder')
  .option('--checkpoint-interval <seconds>', 'time between checkpoints', wholeNumber(0, 1e6), 30)
  .action(async (path, options) => (await import('./run')).run(path, options));

jobCommand('solve')
  .description('analyse the part as given; write summary.json')
  .argument('<study>', 'a study file (.json), a project (.loadpath) or a finite element deck')
  .action(async (path, options) => (await import('./solve')).solve(path, options));

program
  .command('homogenize')
  .description("take a study's part as one cell of a lattice; write that lattice's stiffness")
  .argument('<study>', 'a study file (.json) or a project (.loadpath)')
  .option('--out <folder>', 'where to write summary.json', 'out')
  .option(...THREADS, wholeNumber(1, 256))
  .option('--study <name>', "which of a project's studies (default: its only one)")
  .option('--quiet', 'show no progress')
  .action(async (path, options) => (await import('./solve')).homogenize(path, options));

program
  .command('compare')
  .description('run one study with several methods; print one table of verified results')
  .argument('<study>', 'a study file (.json) or a project (.loadpath)')
  .option('--methods <ids>', 'such as simp,eto (default: the general ones that serve the study)')
  .option('--out <folder>', 'where to write the results', 'out')
  .option(...THREADS, wholeNumber(1, 256))
  .option('--study <name>', "which of a project's studies (default: its only one)")
  .option('--quiet', 'show no progress')
  .action(async (path, options) => (await import('./compare')).compare(path, options));

const positive = (text: string): number => {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
};
const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];

program
  .command('front')
  .description('find compliance against volume, and the material that gives the lightest part')
  .argument('<study>', 'a study file (.json) or a project (.loadpath)')
  .option('--out <folder>', 'where to write the results', 'out')
  .option('--precise', 'optimize every point, instead of predicting them from one run')
  .option('--points <n>', 'of a precise front (default: 20)', wholeNumber(2, MOST_FRONT_POINTS))
  .option('--starts <n>', 'layouts that each point starts from (default: 3)', wholeNumber(1, 50))
  .option('--max-displacement <mm>', 'choose the material that is lightest within it', positive)
  .option('--max-compliance <Nmm>', 'likewise', positive)
  .option('--materials <names>', 'names or families to choose from (default: the library)')
  .option('--no-best', 'only rank the materials; make no part in the best')
  .option('--parts', 'make a verified part of every design')
  .option('--export <formats>', `for those parts: any of ${Object.keys(EXPORT_FORMATS).join()}`)
  .option('--resume', 'go on from the checkpoint that a stopped front left in the folder')
  .option('--checkpoint-interval <seconds>', 'time between checkpoints', wholeNumber(0, 1e6), 30)
  .option(...THREADS, wholeNumber(1, 256))
  .option('--study <name>', "which of a project's studies (default: its only one)")
  .option('--quiet', 'show no progress')
  .action(async (path, options) => (await import('./front')).front(path, options));

jobCommand('sweep')
  .description('run a study over lists or ranges of its values; write one table and its plots')
  .argument('[study]', 'a study file (.json) or a project (.loadpath)')
  .option(
    '--vary <key=values>',
    'such as material=PLA,ABS or goal.volumeFraction=0.2:0.5:0.1',
    collect,
  )
  .option('--paired', 'step through the keys together, instead of trying every combination')
  .option('--solve', 'analyse the part as given, instead of optimizing it')
  .option('--no-surface', 'stop after each optimization')
  .option('--no-verify', 'skip the analysis of each finished part')
  .option('--jobs <n>', 'runs at a time (default: 1, or any number on Slurm)', wholeNumber(1, 1000))
  .option('--slurm', 'submit the runs as a Slurm job array, wait, and gather the results')
  .option('--sbatch <option>', 'passed to sbatch, such as --sbatch=--time=30', collect)
  .option('--no-submit', 'only write the script for sbatch')
  .option('--no-wait', 'return once the array is submitted')
  .option('--gather', 'run nothing; write the table of the runs in --out as they stand')
  .action(async (path, options) => (await import('./sweep')).sweep(path, options));

program
  .command('sweep-run', { hidden: true })
  .description('do one run of a sweep, as a task of its job array does')
  .argument('<folder>')
  .option(...THREADS, wholeNumber(1, 256))
  .action(async (path, options) => (await import('./sweep-run')).sweepRun(path, options));

program
  .command('inspect')
  .description('say what a part, mesh or superelement file holds')
  .argument('<file>')
  .option('--json', 'print JSON')
  .action(async (path, options) => (await import('./inspect')).inspect(path, options));

program
  .command('condense')
  .description("reduce a deck, or a study's component, to a superelement")
  .argument('<source>', 'a finite element deck, a matrix file, a study or a project')
  .option('--out <folder>', 'where to write the files', 'out')
  .option('--export <formats>', 'any of lpse,dmig,mtx', 'lpse')
  .option('--keep <nodes>', "a set's name or node numbers (default: those tied or retained)")
  .option('--recover <nodes>', 'the same, or "all" or "none" (default: all, if few)')
  .option('--component <name>', "which of a study's components (default: its only one)")
  .option('--study <name>', "which of a project's studies (default: its only one)")
  .option(...THREADS, wholeNumber(1, 256))
  .option('--quiet', 'show no progress')
  .action(async (path, options) => (await import('./condense')).condense(path, options));

program
  .command('methods')
  .description('list the optimization methods, or describe one')
  .argument('[id]')
  .option('--json', 'print JSON')
  .action(async (id, options) => (await import('./methods')).methods(id, options));

program
  .command('examples')
  .description('list the example studies')
  .option('--out <folder>', 'copy them there, to run or edit')
  .action(async (options) => (await import('./examples')).examples(options));

program
  .command('ui')
  .description('start the application in a browser, and print its address')
  .argument('[project]', 'a project (.loadpath) to open')
  .option('--no-open', 'only print the address')
  .option('--port <n>', 'the port on 127.0.0.1 (default: a free one)', wholeNumber(0, 65535))
  .option(...THREADS, wholeNumber(1, 256))
  .action(async (project, options) => (await import('./ui')).ui(project, options));

function exitStatusFor(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
  const expected = error instanceof InputError || error instanceof TaskError;
  console.error(expected ? `loadpath: ${printable(error.message)}` : error);
  return error instanceof InputError ? BAD_INPUT : OTHER_FAILURE;
}

// A reader that has had enough, such as `head`, must not abort a run.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = exitStatusFor(error);
}
