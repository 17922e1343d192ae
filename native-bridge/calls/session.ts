import { nonZero, syscall } from '../libc.ts';

/** 0 for a session whose leader is in another PID namespace, and −1 for a process that is gone. */
export function sessionOf(pid: number): number {
  return syscall('getsid', nonZero(pid));
}
