import { lastErrno, libc } from '../libc.ts';

const LOCK_EX_NB = 2 | 4;
const flock: (fd: number, operation: number) => number = libc.func('int flock(int, int)');

/** False while another holds it. The kernel releases it when the descriptor closes, also in a crash. */
export function tryLock(fd: number): boolean {
  // A filesystem without locks must not stop the work that the lock was to guard.
  return flock(fd, LOCK_EX_NB) === 0 || lastErrno() !== 'EAGAIN';
}
