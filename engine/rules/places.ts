import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Scope } from '../../core/rules/rule.ts';
import { listDirectory } from '../../native-bridge/kernel-file.ts';
import { distrustOf } from '../../native-bridge/trusted-path.ts';
import { configDirectory, stateDirectory } from '../paths.ts';

const SYSTEM_RULES = '/etc/nicety';
const SYSTEM_STATE_HOME = '/var/lib';
export const MAIN_FILE = 'rules.toml';
export const EXTRA_DIRECTORY = 'rules.d';

export function rulesDirectory(scope: Scope): string {
  return scope === 'system' ? SYSTEM_RULES : configDirectory();
}

export function rulesStateDirectory(scope: Scope): string {
  return scope === 'system' ? join(SYSTEM_STATE_HOME, 'nicety') : stateDirectory();
}

/** Where a change can alter the rules, or who applies them. */
export function foldersOf(scope: Scope): string[] {
  const rules = rulesDirectory(scope);
  return [rules, join(rules, EXTRA_DIRECTORY), rulesStateDirectory(scope)];
}

/** From here on, this process keeps its state with the system's and looks into no home folder. */
export function enterSystemState(): void {
  if (process.geteuid?.() !== 0) throw new Error('Only root can apply the system rules. Use sudo.');
  process.env.XDG_STATE_HOME = SYSTEM_STATE_HOME;
  // Users' windows read it, to show what became of each process.
  process.umask(0o022);
  mkdirSync(stateDirectory(), { recursive: true });
  const distrust = distrustOf(stateDirectory());
  if (distrust) throw new Error(`The system's state cannot be trusted: ${distrust}.`);
}

/** In the order in which their rules count. They need not exist. */
export function ruleFilesOf(scope: Scope): string[] {
  const extra = join(rulesDirectory(scope), EXTRA_DIRECTORY);
  // Editors keep their locks and backups under names that start with a dot.
  const names = existsSync(extra)
    ? listDirectory(extra).filter((name) => /^[^.].*\.toml$/s.test(name))
    : [];
  return [
    join(rulesDirectory(scope), MAIN_FILE),
    ...names.toSorted().map((name) => join(extra, name)),
  ];
}
