import { EventEmitter } from 'node:events';
import { isCapable } from '../../core/permissions/rules.ts';
import type { PrivilegeState } from '../../core/privilege.ts';
import { printable } from '../../core/text.ts';
import { readCaller } from '../../native-bridge/proc/self.ts';
import { findSystemProgram } from '../../native-bridge/programs.ts';
import { NO_NODE, rootProgram } from '../own-programs.ts';
import type { HelperClient, HelperExit } from './helper-client.ts';

/** `terminal` lets polkit ask on the terminal where the desktop has no password dialog. */
export type Prompt = 'dialog' | 'terminal';

export const NO_PKEXEC =
  'No password could be asked for, because pkexec is not installed. Install it, or use sudo.';
const PKEXEC_DISMISSED = 126;

export function explainPkexecExit({ code, stderr }: HelperExit): string {
  if (code === PKEXEC_DISMISSED) return 'The password prompt was dismissed.';
  if (stderr.includes('No authentication agent')) {
    return 'No password could be asked for, because no polkit agent is running. Start one, or use sudo.';
  }
  if (/Not authorized/.test(stderr)) {
    return 'Authorisation was refused: the password was wrong, or this account may not administer the machine.';
  }
  if (/getting authority|checking for authorization/.test(stderr)) {
    return 'No password could be asked for, because the polkit service is not running. Use sudo.';
  }
  if (/setuid root/.test(stderr)) {
    return 'pkexec cannot gain privileges here, as in a sandbox or container that forbids it.';
  }
  const lines = stderr.trim().split('\n');
  const said = lines.find((line) => line.includes('Error')) ?? lines.at(-1);
  return `The helper did not start: ${said ? printable(said) : `exit status ${code}`}`;
}

/** The padlock: at most one privileged helper, started on demand and kept until it is locked. */
export class Elevation extends EventEmitter<{ state: [PrivilegeState] }> {
  state: PrivilegeState = isCapable(readCaller()) ? 'privileged' : 'locked';
  private helper: HelperClient | null = null;

  constructor(private readonly prompt: Prompt) {
    super();
  }

  helperPids(): number[] {
    return this.helper?.pid ? [this.helper.pid] : [];
  }

  /** The helper, after a password prompt if it is not running yet; or why there is none. */
  async open(): Promise<HelperClient | string> {
    if (this.helper) return this.helper;
    if (readCaller().euid === 0)
      return 'Root itself lacks CAP_SYS_NICE here, as in most containers.';
    const pkexec = findSystemProgram('pkexec');
    if (!pkexec) return NO_PKEXEC;
    const command = rootProgram('helper');
    if (!command) return NO_NODE;

    const { HelperClient } = await import('./helper-client.ts');
    const inDialog = this.prompt === 'dialog';
    this.setState('asking');
    const stopAgent = inDialog
      ? null
      : await (await import('./terminal-agent.ts')).startTerminalAgent();
    const helper = new HelperClient([pkexec, '--disable-internal-agent', ...command], inDialog);
    const isReady = await helper.ready;
    stopAgent?.();
    if (!isReady) {
      this.setState('locked');
      return explainPkexecExit(await helper.exited);
    }
    this.helper = helper;
    this.setState('unlocked');
    void helper.exited.then(() => this.forget(helper));
    return helper;
  }

  async lock(): Promise<void> {
    const { helper } = this;
    if (!helper) return;
    this.forget(helper);
    await helper.close();
  }

  private forget(helper: HelperClient): void {
    if (this.helper !== helper) return;
    this.helper = null;
    this.setState('locked');
  }

  private setState(state: PrivilegeState): void {
    this.state = state;
    this.emit('state', state);
  }
}
