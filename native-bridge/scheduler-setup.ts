// How this kernel divides the CPU, found by looking and never by distribution name.
import { readText } from './kernel-file.ts';

export function isAutogroupOn(): boolean {
  return readText('/proc/sys/kernel/sched_autogroup_enabled') === '1';
}

/** The name of the loaded sched_ext scheduler, if there is one. */
export function readSchedExt(sys = '/sys'): string | null {
  if (readText(`${sys}/kernel/sched_ext/state`) !== 'enabled') return null;
  return readText(`${sys}/kernel/sched_ext/root/ops`) ?? 'sched_ext';
}

/** The part of each CPU that real-time threads may take. */
export function readRealtimeShare(): number {
  const runtime = Number(readText('/proc/sys/kernel/sched_rt_runtime_us') ?? -1);
  return runtime < 0 ? 1 : runtime / Number(readText('/proc/sys/kernel/sched_rt_period_us'));
}
