import { CommanderError } from 'commander';
import { messageOf } from '../core/text.ts';
import { EXIT_CODES, EXIT_USAGE, tell, UsageError } from './output.ts';
import { createProgram } from './program.ts';

function statusAfter(error: unknown): number {
  // Commander has printed its own message, or the help that was asked for.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
  tell(`nicety: ${messageOf(error)}`);
  return error instanceof UsageError ? EXIT_USAGE : EXIT_CODES.failed;
}

function finish(status: number): void {
  process.exitCode = status;
}

const args = process.argv.slice(2);
createProgram(finish)
  .parseAsync(args.length > 0 ? args : ['gui'], { from: 'user' })
  .catch((error: unknown) => finish(statusAfter(error)));
