import { closeSync, openSync } from 'node:fs';
import { isatty } from 'node:tty';
import type { ChangeRequest } from '../engine/change/change.ts';
import { Engine } from '../engine/engine.ts';
import type { ConsentFlags } from './flags.ts';
import { tell } from './output.ts';

function hasControllingTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

/** Runs some work on an engine, and leaves no helper behind. */
export async function withEngine<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
  const engine = new Engine('command', hasControllingTerminal() ? 'terminal' : 'dialog');
  try {
    return await work(engine);
  } finally {
    await engine.elevation.lock();
  }
}

async function askOnTerminal(question: string): Promise<boolean> {
  const { createInterface } = await import('node:readline');
  const terminal = createInterface({
    input: process.stdin,
    output: process.stderr,
    terminal: false,
  });
  const answer = await new Promise<string>((resolve) => {
    terminal.on('close', () => resolve(''));
    terminal.question(`${question} [y/N] `, resolve);
  });
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

export function consentOf(flags: ConsentFlags): Pick<ChangeRequest, 'elevate' | 'confirm'> {
  return {
    elevate: flags.elevate,
    confirm:
      flags.yes ||
      (async (question, dangers) => {
        for (const { message } of dangers) tell(message);
        if (isatty(0) && isatty(2)) return askOnTerminal(question);
        tell('There is no terminal to confirm this on. Add --yes to go ahead.');
        return false;
      }),
  };
}
