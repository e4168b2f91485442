/** What a worker does for the sake of speed must change no value, and must take effect. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unboxNumbers } from '../../main/workers/numbers';
import { CLI } from '../../validate/hosted';
import { scratch } from './support';

test('unboxing leaves every message equal', () => {
  const messages = fc.anything({ withTypedArray: true, withMap: true, withDate: true });
  fc.assert(
    fc.property(messages, (message) => {
      expect(unboxNumbers(structuredClone(message))).toEqual(structuredClone(message));
    }),
    { seed: 1, numRuns: 300 },
  );
  const loop = { at: [1.5, -0, NaN], self: {} };
  loop.self = loop;
  expect(unboxNumbers(structuredClone(loop))).toEqual(loop);
});

test('a preview has its kernels optimized, and neither of its libraries', async () => {
  const study = 'resources/examples/pivot-bracket.json';
  const command = [CLI, 'run', study, '--preview', '--quiet', '--threads', '1', '--out', scratch()];
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ['--trace-wasm-compilation-times', ...command],
    { maxBuffer: 2 ** 26 },
  );
  expect(stderr).toBe('');
  const modules = [...stdout.matchAll(/function (\w+)#\d+ using TurboFan/g)].map(([, id]) => id);
  expect(modules.length).toBeGreaterThan(10);
  expect(new Set(modules).size).toBe(1);
});
