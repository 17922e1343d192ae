// Arguments name the benchmarks to run.
import { obtainRuntime } from '../cli/runtime/runtime.ts';
import { buildAll } from './lib/bundles.ts';
import { isRoot, RIG_NEEDS, runInRig } from './lib/rig.ts';
import { ensurePackages, WINDOW_NEEDS } from './lib/system-packages.ts';

const BENCHMARKS = ['shares'];

const chosen = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
if (chosen.some((name) => !BENCHMARKS.includes(name)))
  throw new Error(`The benchmarks are ${BENCHMARKS.join(', ')}.`);
if (!isRoot)
  throw new Error('The benchmarks need root, for their test users and to raise priorities.');
ensurePackages({ ...WINDOW_NEEDS, ...RIG_NEEDS });
await buildAll();
await obtainRuntime();
for (const name of chosen) {
  if (!runInRig(['node', '--import', 'tsx', `bench/${name}.ts`])) process.exitCode = 1;
}
