import { hasDisplay } from '../engine/display.ts';
import { buildAll } from './lib/bundles.ts';
import { ensurePackages, WINDOW_NEEDS } from './lib/system-packages.ts';

// First, so that an unsupported platform is refused before anything is built.
const { replaceProcess } = await import('../native-bridge/calls/exec.ts');

if (hasDisplay()) ensurePackages(WINDOW_NEEDS);
await buildAll();
const argv = [process.execPath, 'bin/nicety', 'gui', ...process.argv.slice(2)];
throw new Error(
  `bin/nicety could not be started (${replaceProcess(argv.map((text) => Buffer.from(text)))}).`,
);
