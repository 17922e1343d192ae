import { createHash } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { obtainRuntime } from '../../cli/runtime/runtime.ts';
import { APP_ROOT } from '../../engine/paths.ts';
import { writePackageTree } from './package-tree.ts';
import { run } from './run.ts';
import type { Needs } from './system-packages.ts';

// The disks of the test guest: a cached Debian, and the built product.

export const GUEST_NEEDS: Needs = {
  'qemu-system-x86': 'qemu-system-x86_64',
  mmdebstrap: 'mmdebstrap',
  e2fsprogs: 'mke2fs',
};

const PACKAGES = `systemd systemd-sysv udev dbus dbus-user-session libpam-systemd kmod libstdc++6
  linux-image-cloud-amd64 procps fio polkitd pkexec
  libgtk-3-0 libnss3 libgbm1 libasound2`.split(/\s+/);
const SOURCES = ['/etc/apt/sources.list.d/debian.sources', '/etc/apt/sources.list'];
const FURNISH = 'e2e/vm/furnish.sh';

function makeDisk(directory: string, image: string, size: string): void {
  rmSync(image, { force: true });
  run('/sbin/mke2fs', ['-q', '-t', 'ext4', '-d', directory, image, size]);
}

function buildSystem(directory: string): void {
  console.error('Building the guest. It is kept for next time…');
  const work = `${directory}-unfinished`;
  const root = join(work, 'root');
  rmSync(work, { recursive: true, force: true });
  mkdirSync(work, { recursive: true });
  const suite = /^VERSION_CODENAME=(\w+)/m.exec(readFileSync('/etc/os-release', 'utf8'))?.[1];
  // In a mount namespace, so that an interrupted build leaves nothing mounted.
  run('unshare', [
    '--mount',
    'mmdebstrap',
    '--variant=minbase',
    `--include=${PACKAGES.join(',')}`,
    '--dpkgopt=force-unsafe-io',
    `--customize-hook=chroot "$1" sh < ${FURNISH}`,
    suite ?? 'stable',
    root,
    ...SOURCES.filter((path) => existsSync(path)).slice(0, 1),
  ]);
  for (const file of ['vmlinuz', 'initrd.img']) copyFileSync(join(root, file), join(work, file));
  makeDisk(root, join(work, 'system.img'), '2G');
  rmSync(root, { recursive: true });
  renameSync(work, directory);
}

async function buildProduct(directory: string): Promise<void> {
  const root = mkdtempSync(join(tmpdir(), 'nicety-guest-'));
  try {
    chmodSync(root, 0o755);
    for (const path of [
      'package.json',
      'bin',
      'dist',
      'node_modules/koffi',
      'node_modules/@koromix',
    ])
      cpSync(path, join(root, path), { recursive: true });
    copyFileSync(process.execPath, join(root, 'node'));
    await writePackageTree(join(root, 'package'), await obtainRuntime());
    makeDisk(root, join(directory, 'product.img'), '1G');
  } finally {
    rmSync(root, { recursive: true });
  }
}

/** Returns the folder that holds the kernel and the disks. */
export async function prepareGuest(): Promise<string> {
  const recipe = createHash('sha256').update(PACKAGES.join()).update(readFileSync(FURNISH));
  const directory = join(APP_ROOT, '.runtime', `guest-${recipe.digest('hex').slice(0, 12)}`);
  if (!existsSync(directory)) buildSystem(directory);
  await buildProduct(directory);
  return directory;
}
