import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import writeFileAtomic from 'write-file-atomic';
import { readLink } from '../native-bridge/kernel-file.ts';
import { makeDirectory } from './directories.ts';

/** Replaces a file whole or not at all. It follows a symbolic link, and keeps mode and owner. */
export function replaceFile(path: string, content: string | Buffer): void {
  // The library would replace a link whose file does not exist yet.
  const link = existsSync(path) ? null : readLink(path);
  const target = link === null ? path : resolve(realpathSync(dirname(path)), link);
  makeDirectory(dirname(target));
  writeFileAtomic.sync(target, content);
}
