// What this user may do, and what stands in the way.
import { existsSync } from 'node:fs';
import type { Check } from '../../core/machine.ts';
import { isCapable, lowestNiceUnder } from '../../core/permissions/rules.ts';
import { printable, signed } from '../../core/text.ts';
import { userName } from '../../native-bridge/accounts.ts';
import { readLimits } from '../../native-bridge/proc/limits.ts';
import { readMounts } from '../../native-bridge/proc/mounts.ts';
import { readCaller } from '../../native-bridge/proc/self.ts';
import { readStat } from '../../native-bridge/proc/stat.ts';
import { findSystemProgram } from '../../native-bridge/programs.ts';
import { checkWritable } from '../directories.ts';
import { causeOf } from '../file-errors.ts';
import { stateDirectory } from '../paths.ts';
import { check } from './check.ts';

function privileges(): Check {
  const caller = readCaller();
  const report = check('privileges', 'Your privileges');
  const user = printable(userName(caller.euid));
  if (isCapable(caller)) {
    return report(
      'ok',
      `Running as ${user}, with CAP_SYS_NICE.`,
      'Any process can be changed without a password.',
    );
  }
  return caller.euid === 0
    ? report(
        'problem',
        'Running as root, but without CAP_SYS_NICE.',
        'Priorities can be lowered but not raised. This is usual in a container.',
      )
    : report(
        'ok',
        `Running as ${user}.`,
        "You can lower your own processes. Other users' take an administrator.",
      );
}

function limits(): Check[] {
  const { nice, rtPriority } = readLimits(process.pid);
  const unbound = isCapable(readCaller())
    ? 'It does not bind you, as you have CAP_SYS_NICE.'
    : null;
  return [
    check('nice-limit', 'Raising priority')(
      nice > 0 || unbound ? 'ok' : 'note',
      `RLIMIT_NICE is ${nice}.`,
      unbound ??
        (nice > 0
          ? `Your processes can go as far as nice ${signed(lowestNiceUnder(nice))} without a password.`
          : 'Raising a priority takes a password, even back to where it was. A "nice" line in /etc/security/limits.conf lifts that.'),
    ),
    check('realtime-limit', 'Granting real-time')(
      'ok',
      `RLIMIT_RTPRIO is ${rtPriority}.`,
      unbound ??
        (rtPriority > 0
          ? `Real-time priorities up to ${Math.min(rtPriority, 99)} need no password.`
          : 'Real-time policies take a password.'),
    ),
  ];
}

function polkit(): Check {
  const report = check('polkit', 'Password prompts');
  const needed = !isCapable(readCaller());
  const without = needed
    ? 'Changes that take an administrator will be refused. Run those with sudo.'
    : 'You do not need it, but ordinary users here cannot unlock changes.';
  const pkexec = findSystemProgram('pkexec');
  if (!pkexec)
    return report(needed ? 'problem' : 'note', 'pkexec (polkit) is not installed.', without);
  if (!existsSync('/run/dbus/system_bus_socket')) {
    return report(
      needed ? 'problem' : 'note',
      'pkexec is installed, but the system bus that polkit needs is not running.',
      without,
    );
  }
  return report(
    'ok',
    `pkexec is at ${pkexec}, and the system bus is running.`,
    'One password unlocks changes, provided that your desktop runs a polkit agent.',
  );
}

export function visibilityCheck(): Check {
  const report = check('visibility', 'Seeing processes');
  const options = readMounts().findLast(({ path }) => path === '/proc')?.options ?? [];
  const hidepid = options.find((option) => option.startsWith('hidepid='));
  return hidepid && !readStat(1)
    ? report(
        'note',
        `/proc is mounted with ${hidepid}.`,
        "Other users' processes are hidden from you, so they are not listed.",
      )
    : report('ok', 'Every process is visible.', 'The table is complete.');
}

export function storageCheck(): Check {
  const report = check('history', 'Saving history');
  const directory = stateDirectory();
  try {
    checkWritable(directory);
    return report(
      'ok',
      `${printable(directory)} can be written.`,
      'Changes can be undone, also after Nicety restarts.',
    );
  } catch (error) {
    return report(
      'problem',
      `${printable(directory)} cannot be written: ${causeOf(error)}.`,
      'Changes still work, but can only be undone while the window stays open.',
    );
  }
}

export function accessChecks(): Check[] {
  return [privileges(), ...limits(), polkit(), visibilityCheck(), storageCheck()];
}
