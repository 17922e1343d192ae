import { join } from 'node:path';
import { findSystemProgram } from '../../native-bridge/programs.ts';
import { APP_ROOT } from '../paths.ts';

/** The program and arguments that run the helper. Null if there is no Node to run it on. */
export function helperCommand(): string[] | null {
  const node = process.versions.electron
    ? (process.env.NICETY_NODE ?? findSystemProgram('node'))
    : process.execPath;
  // A watchdog that waited for V8's worker threads would starve along with them.
  return node ? [node, '--single-threaded', join(APP_ROOT, 'dist/helper.cjs')] : null;
}

export const NO_NODE = 'The helper needs Node.js, which was not found.';
