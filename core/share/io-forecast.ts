// Says whether an I/O priority will count on the disks that a process uses.
import { type IoPriority, ioLabel } from '../settings/io.ts';
import { isRealtime } from '../settings/policy.ts';
import type { Change, ThreadSettings } from '../settings/settings.ts';
import { listOf, printable, shellQuoted } from '../text.ts';
import type { Verdict } from './forecast.ts';

export interface Disk {
  name: string;
  /** The I/O scheduler in use, or the type of a filesystem that bypasses the schedulers. */
  scheduler: string;
  isFilesystem?: boolean;
}

export interface DiskUse {
  disks: Disk[];
  /** False where its files could not be seen, and all disks stand in for its own. */
  isExact: boolean;
}

export interface IoForecast {
  verdict: Verdict;
  reason: string;
  details: string[];
  /** What would switch the disks to a scheduler that honours class and level. */
  commands: string[];
}

const HONOURS: Record<string, 'both' | 'class' | 'neither'> = {
  bfq: 'both',
  'mq-deadline': 'class',
  none: 'neither',
  kyber: 'neither',
};

/** Class none follows the CPU settings. */
function actualIoPriority({
  io,
  nice,
  policy,
}: Pick<ThreadSettings, 'io' | 'nice' | 'policy'>): IoPriority {
  if (io.class !== 'none') return io;
  if (policy.name === 'idle') return { class: 'idle', level: 0 };
  return { class: isRealtime(policy) ? 'rt' : 'be', level: Math.floor((nice + 20) / 5) };
}

function judge(
  disk: Disk,
  from: IoPriority,
  to: IoPriority | null,
): { verdict: Verdict; clause: string } {
  const name = printable(disk.name);
  if (disk.isFilesystem)
    return {
      verdict: 'none',
      clause: `${name} is on ${printable(disk.scheduler)}, which ignores I/O classes`,
    };
  const uses = `${name} uses the scheduler ${printable(disk.scheduler)}, which`;
  switch (HONOURS[disk.scheduler]) {
    case 'both':
      return { verdict: 'effective', clause: `${uses} honours class and level` };
    case 'neither':
      return { verdict: 'none', clause: `${uses} ignores I/O classes` };
    case 'class': {
      const clause = `${uses} honours the class but ignores the level`;
      if (to?.class === 'idle') return { verdict: 'effective', clause };
      return {
        verdict: to?.class === from.class && to.level !== from.level ? 'none' : 'limited',
        clause,
      };
    }
    default:
      return { verdict: 'unknown', clause: `${uses} Nicety does not know` };
  }
}

const OPENINGS: Partial<Record<Verdict, string>> = {
  effective: 'The I/O priority counts',
  limited: 'The I/O priority counts in part',
  none: 'The I/O priority will be ignored',
};

export function forecastIo(
  { disks, isExact }: DiskUse,
  current: Pick<ThreadSettings, 'io' | 'nice' | 'policy'>,
  change: Change,
): IoForecast {
  const next = { ...current, ...change };
  const judged = disks.map((disk) =>
    judge(disk, actualIoPriority(current), change.io ? actualIoPriority(next) : null),
  );
  const [first = 'unknown', ...others] = new Set(judged.map((each) => each.verdict));
  const verdict = others.length > 0 ? 'limited' : first;
  const clauses = listOf(judged.map(({ clause }) => clause)) || 'no disk was found';
  return {
    verdict,
    reason: `${OPENINGS[verdict] ?? 'The effect of an I/O priority is unknown'}: ${clauses}.`,
    details: [
      ...(isExact
        ? []
        : ['Its own disks cannot be told from its open files, so this covers every disk.']),
      ...(next.io.class === 'none'
        ? [
            `The Default class follows its CPU priority, and amounts to ${ioLabel(actualIoPriority(next))}.`,
          ]
        : []),
      'Buffered writes are not covered: the kernel writes them out later, with no priority.',
    ],
    commands: disks
      .filter(({ scheduler, isFilesystem }) => !isFilesystem && scheduler !== 'bfq')
      .map(
        ({ name }) => `echo bfq | sudo tee ${shellQuoted(`/sys/block/${name}/queue/scheduler`)}`,
      ),
  };
}
