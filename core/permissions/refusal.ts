import type { FullKey } from '../settings/full-change.ts';
import type { Obstacle } from './situation.ts';

export function isPermissionErrno(errno: string | undefined): boolean {
  return errno === 'EPERM' || errno === 'EACCES';
}

/** Why the kernel said no: the predicted cause if there was one, else what the errno tells. */
export function explainRefusal(
  setting: FullKey,
  errno: string,
  predicted: Obstacle | null,
): string {
  const bothAboutPermission = isPermissionErrno(errno) && isPermissionErrno(predicted?.errno);
  if (predicted && (bothAboutPermission || predicted.errno === errno)) return predicted.reason;
  if (isPermissionErrno(errno)) {
    return 'The kernel refused although its own rules allow this. A security module (SELinux, AppArmor) or a container may forbid it.';
  }
  if (errno === 'EBUSY') {
    return setting === 'cpus'
      ? 'A deadline thread must be free to run on every CPU.'
      : 'The CPUs have too little time left to promise: every deadline thread reserves runtime ÷ period of one. Shorten the runtime, lengthen the period, or pick single threads.';
  }
  if (errno === 'EINVAL') {
    return setting === 'cpus'
      ? 'None of those CPUs is online and inside its cpuset.'
      : 'This kernel does not accept that value for this thread.';
  }
  if (errno === 'EAGAIN')
    return 'The kernel takes ten session changes a second, and other programs kept using them up.';
  if (errno === 'ENOSYS') return 'This kernel was built without the system call for it.';
  return `The kernel answered ${errno}.`;
}
