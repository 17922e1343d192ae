import { CAP_SYS_NICE } from '../../core/permissions/capabilities.ts';
import { accountById } from '../accounts.ts';
import { lastErrno, libc, syscall } from '../libc.ts';
import { readCaller } from '../proc/self.ts';

const PR_SET_DUMPABLE = 4;
const PR_SET_KEEPCAPS = 8;
const PR_SET_NO_NEW_PRIVS = 38;
const CAPABILITY_VERSION_3 = 0x20080522;

type SetIds = (real: number, effective: number, saved: number) => number;

function must(result: number, call: string): void {
  if (result < 0) throw new Error(`${call} failed with ${lastErrno()}.`);
}

/**
 * Turns root into the calling user plus CAP_SYS_NICE. Capabilities are per thread: glibc changes
 * the IDs of every thread, and only this one asks to keep anything.
 */
export function dropPrivileges(uid: number): void {
  const initgroups: (user: string, gid: number) => number = libc.func(
    'int initgroups(str, uint32)',
  );
  const setresgid: SetIds = libc.func('int setresgid(uint32, uint32, uint32)');
  const setresuid: SetIds = libc.func('int setresuid(uint32, uint32, uint32)');
  const capset: (header: Uint32Array, data: Uint32Array) => number = libc.func(
    'int capset(void *, void *)',
  );

  const account = accountById(uid);
  if (!account) throw new Error(`There is no user with ID ${uid}.`);
  const kept = Number(readCaller().permitted & CAP_SYS_NICE);

  must(syscall('prctl', PR_SET_KEEPCAPS, 1), 'prctl');
  must(initgroups(account.name, account.gid), 'initgroups');
  must(setresgid(account.gid, account.gid, account.gid), 'setresgid');
  must(setresuid(uid, uid, uid), 'setresuid');
  // Effective, permitted and inheritable, for the low and then the high 32 capabilities.
  const sets = Uint32Array.of(kept, kept, 0, 0, 0, 0);
  must(capset(Uint32Array.of(CAPABILITY_VERSION_3, 0), sets), 'capset');
  must(syscall('prctl', PR_SET_NO_NEW_PRIVS, 1), 'prctl');
  // The user's other processes must not be able to trace this one or open its descriptors.
  must(syscall('prctl', PR_SET_DUMPABLE, 0), 'prctl');
}
