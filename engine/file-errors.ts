import { messageOf } from '../core/text.ts';
import { errnoCode } from '../core/errors.ts';

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'your disk quota is used up',
  EROFS: 'the filesystem is read-only',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  ENOENT: 'it does not exist',
  ENOTDIR: 'part of the path is not a folder',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links form a loop',
};

/** Why a file operation failed, as a clause. */
export function causeOf(error: unknown): string {
  return CAUSES[errnoCode(error) ?? ''] ?? messageOf(error);
}
