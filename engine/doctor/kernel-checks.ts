// What decides whether a change has an effect on this machine.
import { release } from 'node:os';
import type { Check } from '../../core/machine.ts';
import type { Disk } from '../../core/share/io-forecast.ts';
import { countOf, printable } from '../../core/text.ts';
import { hierarchyOf } from '../../native-bridge/cgroups.ts';
import { readCores } from '../../native-bridge/cpus.ts';
import { listDisks } from '../../native-bridge/disks.ts';
import { readPressure } from '../../native-bridge/proc/counters.ts';
import {
  isAutogroupOn,
  readRealtimeShare,
  readSchedExt,
} from '../../native-bridge/scheduler-setup.ts';
import { hasSystemd } from '../../native-bridge/systemd.ts';
import { check } from './check.ts';

function kernel(): Check {
  const cores = readCores();
  const cpus = cores.flatMap((core) => core.cpus).length;
  const finding = `Linux ${release()}, ${countOf(cpus, 'CPU')} on ${countOf(cores.length, 'core')}`;
  const extension = readSchedExt();
  const report = check('kernel', 'Kernel');
  return extension
    ? report(
        'note',
        `${finding}, scheduled by ${printable(extension)} (sched_ext).`,
        'That scheduler has rules of its own and may ignore nice and weights.',
      )
    : report(
        'ok',
        `${finding}.`,
        'Its own scheduler is in charge, so nice and weights have their usual meaning.',
      );
}

function autogroup(): Check {
  const report = check('autogroup', 'Autogroups');
  return isAutogroupOn()
    ? report(
        'note',
        'On.',
        'Outside cpu cgroups, each session gets an equal share, and nice only ranks processes within their session.',
      )
    : report('ok', 'Off.', 'Sessions do not limit the reach of nice.');
}

function cgroups(): Check {
  const report = check('cgroups', 'Control groups');
  const hierarchy = hierarchyOf('cpu');
  if (!hierarchy)
    return report('ok', 'No cpu controller is mounted.', 'Cgroups do not limit the reach of nice.');
  const finding = `cgroup v${hierarchy.version}, ${hasSystemd() ? 'managed by systemd' : 'without systemd'}.`;
  return report(
    'ok',
    finding,
    'Nice only ranks processes that share a cpu cgroup. Between cgroups, their weights decide.',
  );
}

function throttling(): Check {
  const report = check('realtime-throttling', 'Real-time safety margin');
  const share = readRealtimeShare();
  return share < 1
    ? report(
        'ok',
        `Real-time threads may take ${Math.round(share * 100)}% of a CPU.`,
        'A runaway one leaves a little time for everything else.',
      )
    : report(
        'note',
        'Real-time threads are not throttled.',
        'A runaway one can take a whole CPU for good.',
      );
}

function pressure(): Check {
  const report = check('pressure', 'Pressure figures');
  return readPressure('cpu') === null
    ? report(
        'note',
        'The kernel does not track them (PSI).',
        'The header cannot show how long programs wait for the CPU or a disk.',
      )
    : report(
        'ok',
        'The kernel tracks them (PSI).',
        'The header shows how long programs wait for the CPU or a disk.',
      );
}

function systemd(): Check {
  const report = check('systemd', 'systemd');
  return hasSystemd()
    ? report(
        'ok',
        'It is running.',
        "An application's CPU weight can be changed, and rules can be applied by a service.",
      )
    : report(
        'note',
        'It is not running.',
        'Applications have no CPU weight to change. Background rules use an autostart entry.',
      );
}

function disk({ name, scheduler }: Disk): Check {
  const report = check(`disk-${name}`, `Disk ${name}`);
  const finding = `Its I/O scheduler is ${scheduler}.`;
  if (scheduler === 'bfq') return report('ok', finding, 'I/O classes and levels both count.');
  return scheduler === 'mq-deadline'
    ? report('ok', finding, 'I/O classes count, but the levels within a class do not.')
    : report(
        'note',
        finding,
        'I/O classes have no effect on this disk. They do under bfq and mq-deadline.',
      );
}

export function kernelChecks(): Check[] {
  return [
    kernel(),
    autogroup(),
    cgroups(),
    systemd(),
    throttling(),
    pressure(),
    ...listDisks().map(disk),
  ];
}
