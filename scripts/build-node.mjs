// Bundles the command line, the workers and the library into dist/node.
import { build } from 'esbuild';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';

const OUTPUT = 'dist/node';
/**
 * Every thread would take a while to load these as they are published. Only `import * as z` lets
 * the bundler leave out the two thirds of zod that are not used.
 */
const BUNDLED = ['zod', 'saxes', 'fflate'];

export async function buildNode() {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { outputFiles } = await build({
    entryPoints: {
      cli: 'main/cli/main.ts',
      index: 'main/index.ts',
      worker: 'main/workers/worker.ts',
      compute: 'main/workers/compute.ts',
    },
    outdir: OUTPUT,
    bundle: true,
    splitting: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    external: Object.keys({ ...dependencies, ...optionalDependencies }).filter(
      (name) => !BUNDLED.includes(name),
    ),
    logLevel: 'warning',
    write: false,
  });

  // Files that have not changed are left alone, so a build does not disturb a running Loadpath.
  mkdirSync(OUTPUT, { recursive: true });
  for (const { path, contents } of outputFiles) {
    if (!existsSync(path) || !readFileSync(path).equals(contents)) writeFileSync(path, contents);
  }
  const current = new Set(outputFiles.map(({ path }) => basename(path)));
  for (const name of readdirSync(OUTPUT)) if (!current.has(name)) rmSync(join(OUTPUT, name));
  chmodSync(join(OUTPUT, 'cli.js'), 0o755);
}
