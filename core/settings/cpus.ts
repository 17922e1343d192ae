import { invalid, valid } from '../parsed.ts';
import { capabilityObstacle, isCapableOverTask, ownerObstacle } from '../permissions/rules.ts';
import { impossible } from '../permissions/situation.ts';
import { quoted } from '../text.ts';
import { formatCpuList, parseCpuList } from './cpu-list.ts';
import type { Setting } from './definition.ts';

export const cpus: Setting<readonly number[]> = {
  flag: 'cpus',
  label: 'CPUs',
  syntax: 'a list such as 0-3,6, or all',
  parse(text, onlineCpus) {
    if (text.trim().toLowerCase() === 'all') return valid(onlineCpus);
    const available = `This machine has CPUs ${formatCpuList(onlineCpus)}.`;
    const value = parseCpuList(text);
    if (!value) return invalid(`CPUs must be ${cpus.syntax}, not ${quoted(text)}. ${available}`);
    // The kernel would drop an absent CPU without a word.
    const online = new Set(onlineCpus);
    const absent = value.filter((cpu) => !online.has(cpu));
    return absent.length === 0
      ? valid(value)
      : invalid(`There is no CPU ${formatCpuList(absent)}. ${available}`);
  },
  format: formatCpuList,
  describe: (value) => `${value.length === 1 ? 'CPU' : 'CPUs'} ${formatCpuList(value)}`,
  obstacle(value, situation) {
    const { task, current } = situation;
    if (task.fixedCpus) return impossible('The kernel keeps this thread on its CPUs.', 'EINVAL');
    const usable = task.usableCpus.filter((cpu) => value.includes(cpu));
    if (usable.length === 0) {
      return impossible(`Its cpuset only has CPUs ${formatCpuList(task.usableCpus)}.`, 'EINVAL');
    }
    if (current.policy.name === 'deadline' && usable.length < task.usableCpus.length) {
      return impossible(
        'A deadline thread must be free to run on every CPU. Give it another policy first.',
        'EBUSY',
      );
    }
    if (isCapableOverTask(situation)) return null;
    return ownerObstacle(situation) ?? capabilityObstacle(situation);
  },
};
