import { groupBy } from '../core/collections.ts';
import type { Core } from '../core/machine.ts';
import { parseCpuList } from '../core/settings/cpu-list.ts';
import { getAffinity } from './calls/affinity.ts';
import { readText } from './kernel-file.ts';

const DEVICES = '/sys/devices';
// Favoured cores of one kind differ by a few percent; efficiency cores by far more.
const EFFICIENCY_CAPACITY_RATIO = 0.75;

function readList(path: string): number[] | null {
  return parseCpuList(readText(path) ?? '');
}

export function readOnlineCpus(devices = DEVICES): number[] {
  return readList(`${devices}/system/cpu/online`) ?? getAffinity(process.pid).value ?? [0];
}

/** Intel lists its small cores as a device of their own. Others give each CPU a capacity. */
function efficiencyCpus(devices: string, online: readonly number[]): Set<number> {
  const listed = readList(`${devices}/cpu_atom/cpus`);
  if (listed) return new Set(listed);
  const capacities = online.map((cpu) =>
    Number(readText(`${devices}/system/cpu/cpu${cpu}/cpu_capacity`)),
  );
  const threshold = Math.max(...capacities) * EFFICIENCY_CAPACITY_RATIO;
  return new Set(online.filter((_, index) => (capacities[index] ?? threshold) < threshold));
}

export function readCores(devices = DEVICES): Core[] {
  const online = readOnlineCpus(devices);
  const efficient = efficiencyCpus(devices, online);
  const isHybrid = efficient.size > 0 && online.some((cpu) => !efficient.has(cpu));
  const firstSibling = (cpu: number): number =>
    readList(`${devices}/system/cpu/cpu${cpu}/topology/thread_siblings_list`)?.[0] ?? cpu;
  return [...groupBy(online, firstSibling).values()].map((cpus) => {
    const kind = cpus.some((cpu) => efficient.has(cpu)) ? 'efficiency' : 'performance';
    return { cpus, kind: isHybrid ? kind : null };
  });
}
