import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { obtainRuntime, REGISTRY_VERSION } from '../../cli/runtime/runtime.ts';
import { sumOf } from '../../core/collections.ts';
import manifest from '../../package.json' with { type: 'json' };
import { pathsUnder, writePackageTree } from './package-tree.ts';
import { run } from './run.ts';

const ARCHITECTURES: Partial<Record<string, string>> = { x64: 'amd64', arm64: 'arm64' };

function writeChangelog(root: string, version: string, control: string): void {
  const date = new Date(Number(process.env.SOURCE_DATE_EPOCH) * 1000 || Date.now())
    .toUTCString()
    .replace('GMT', '+0000');
  const maintainer = /^Maintainer: (.*)/m.exec(control)?.[1];
  const text = `nicety (${version}) unstable; urgency=medium\n\n  * Nicety ${manifest.version}.\n\n -- ${maintainer}  ${date}\n`;
  writeFileSync(join(root, 'usr/share/doc/nicety/changelog.gz'), gzipSync(text, { level: 9 }));
}

function writeControl(
  root: string,
  version: string,
  architecture: string,
  isForTests: boolean,
): void {
  const control = readFileSync('packaging/debian/control', 'utf8');
  writeChangelog(root, version, control);
  const files = pathsUnder(root).filter((path) => statSync(join(root, path)).isFile());
  const kibibytes = sumOf(files, (path) => Math.ceil(statSync(join(root, path)).size / 1024));
  const fields = `Version: ${version}\nArchitecture: ${architecture}\nInstalled-Size: ${kibibytes}\n`;
  const caveat = isForTests
    ? ' .\n This build is for tests: its Electron is old and gets no security fixes.\n'
    : '';
  mkdirSync(join(root, 'DEBIAN'));
  writeFileSync(
    join(root, 'DEBIAN/control'),
    control.replace('Section:', `${fields}Section:`) + caveat,
  );
  writeFileSync(join(root, 'DEBIAN/md5sums'), run('md5sum', files, { cwd: root }));
  for (const script of ['postinst', 'prerm', 'postrm']) {
    writeFileSync(join(root, 'DEBIAN', script), readFileSync(`packaging/debian/${script}`), {
      mode: 0o755,
    });
  }
}

/** Packs what is in dist/, and returns the path of the .deb. */
export async function buildPackage(): Promise<string> {
  const electron = await obtainRuntime();
  // Only the repackaged runtime has a loader in place of Electron's default app.
  const isForTests = existsSync(join(dirname(electron), 'resources/app/loader.cjs'));
  const version = isForTests
    ? `${manifest.version}~test.registry.electron${REGISTRY_VERSION}`
    : manifest.version;
  const architecture = ARCHITECTURES[process.arch] ?? process.arch;
  const file = resolve(`release/nicety_${version}_${architecture}.deb`);
  process.umask(0o022);
  const root = mkdtempSync(join(tmpdir(), 'nicety-deb-'));
  try {
    await writePackageTree(root, electron);
    writeControl(root, version, architecture, isForTests);
    mkdirSync('release', { recursive: true });
    run('dpkg-deb', ['--root-owner-group', '-Zgzip', '-z4', '--build', root, file]);
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
  return file;
}
