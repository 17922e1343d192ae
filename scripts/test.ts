// Arguments narrow the run to the test files whose paths contain them.
import { obtainRuntime } from '../cli/runtime/runtime.ts';
import { buildAll } from './lib/bundles.ts';
import { isRoot, RIG_NEEDS } from './lib/rig.ts';
import { finish, runPlaywright, runVitest } from './lib/suites.ts';
import { ensurePackages, type Needs, WINDOW_NEEDS } from './lib/system-packages.ts';

const PRIVILEGED_NEEDS: Needs = {
  dbus: 'dbus-daemon',
  polkitd: '/usr/lib/polkit-1/polkitd',
  pkexec: 'pkexec',
  bsdutils: 'script',
};

ensurePackages({ ...WINDOW_NEEDS, ...RIG_NEEDS, ...(isRoot ? PRIVILEGED_NEEDS : {}) });
await buildAll();
await obtainRuntime();
if (!isRoot)
  console.error('Not root: the tests that need other users or CAP_SYS_NICE are skipped.');

const filters = process.argv.slice(2);
finish([
  runVitest('unit', filters),
  runVitest('system', filters),
  runVitest('connector', filters, { hostPids: true }),
  runPlaywright('window', filters),
]);
