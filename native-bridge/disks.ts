import { listDirectory, readText } from './kernel-file.ts';

export interface Disk {
  name: string;
  /** The I/O scheduler in use. */
  scheduler: string;
  available: string[];
}

/** Reads a line such as "none [mq-deadline] kyber". */
export function parseSchedulers(text: string): Pick<Disk, 'scheduler' | 'available'> {
  return {
    scheduler: /\[(.+?)\]/.exec(text)?.[1] ?? 'none',
    available: text.replace(/[[\]]/g, '').split(/\s+/).filter(Boolean),
  };
}

export function readDisk(name: string, sys = '/sys'): Disk {
  return { name, ...parseSchedulers(readText(`${sys}/block/${name}/queue/scheduler`) ?? '') };
}

/** Real disks that hold a medium: not loop, RAM, dm or md devices. */
export function listDisks(sys = '/sys'): Disk[] {
  return listDirectory(`${sys}/block`)
    .filter((name) => listDirectory(`${sys}/block/${name}`).includes('device'))
    .filter((name) => readText(`${sys}/block/${name}/size`) !== '0')
    .map((name) => readDisk(name, sys));
}
