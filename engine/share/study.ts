import type { Target } from '../../core/change/target.ts';
import { invalid, type Parsed, valid } from '../../core/parsed.ts';
import type { Study } from '../../core/share/study.ts';
import { readDiskUse } from '../../native-bridge/disks.ts';
import { resolveTargets } from '../change/resolve.ts';
import { subjectOf } from '../change/subject.ts';
import { STUDY_MS } from './demand.ts';
import { observe } from './observe.ts';

/** Takes a little over half a second. */
export async function study(
  targets: readonly Target[],
  bystanders: ReadonlySet<number>,
): Promise<Parsed<Study>> {
  const { processes, missing } = resolveTargets(targets, bystanders);
  const settings = processes[0]?.threads[0]?.settings;
  const problems = missing.map(({ message }) => message);
  if (!settings) return invalid(problems.join(' '));
  return valid({
    subject: subjectOf(targets, processes),
    problems,
    settings,
    diskUse: readDiskUse(processes.map(({ pid }) => pid)),
    scene: await observe(processes, bystanders, STUDY_MS),
  });
}
