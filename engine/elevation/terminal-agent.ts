import { spawn } from 'node:child_process';
import { findSystemProgram } from '../../native-bridge/programs.ts';
import { hasDisplay } from '../display.ts';

/**
 * Lets polkit ask on this terminal where the desktop has no dialog. Returns what ends that.
 * pkexec has an agent of its own, but polkit 122 rejects even the right password from it.
 */
export async function startTerminalAgent(): Promise<() => void> {
  const program = findSystemProgram('pkttyagent');
  if (!program) return () => {};
  // A fallback gives way to the desktop's dialog, but polkit ignores one outside a login session.
  const args = [
    '--process',
    String(process.pid),
    '--notify-fd',
    '3',
    ...(hasDisplay() ? ['--fallback'] : []),
  ];
  const agent = spawn(program, args, { stdio: ['ignore', 2, 'ignore', 'pipe'] });
  // It closes the descriptor once it is registered.
  await new Promise((resolve) => {
    agent.on('error', resolve);
    agent.stdio[3]?.on('close', resolve).on('data', resolve);
  });
  return () => void agent.kill();
}
