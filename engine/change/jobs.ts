import { memoised } from '../../core/collections.ts';
import { type Outlook, outlookOf, planThread, type Step } from '../../core/permissions/plan.ts';
import {
  type Change,
  pick,
  SETTING_KEYS,
  withImpliedSettings,
} from '../../core/settings/settings.ts';
import { readCaller } from '../../native-bridge/proc/self.ts';
import { taskFactsReader } from '../../native-bridge/task-facts.ts';
import type { ResolvedProcess, ResolvedThread } from './resolve.ts';

/** The work for one thread. */
export interface Job {
  process: ResolvedProcess;
  thread: ResolvedThread;
  change: Change;
  /** One for each setting that differs from the thread's. */
  steps: Step[];
}

/** The thread's settings that the job neither writes nor reports, and so need not read again. */
export function untouchedBy({ thread, change }: Job): Change {
  return pick(
    thread.settings,
    SETTING_KEYS.filter((key) => change[key] === undefined),
  );
}

export type Planner = (process: ResolvedProcess, thread: ResolvedThread, change: Change) => Job[];

/** Plans jobs against the kernel's state as it is now. A thread that has just exited gets none. */
export function createPlanner(elevating: boolean): Planner {
  const caller = readCaller();
  const readFacts = taskFactsReader();
  const factsOf = memoised((thread: ResolvedThread) => readFacts(thread.task.pid, thread.stat));
  return (process, thread, change) => {
    const task = factsOf(thread);
    if (!task) return [];
    const steps = planThread(change, { caller, task, current: thread.settings }, elevating);
    return [{ process, thread, change, steps }];
  };
}

export function planJobs(
  processes: readonly ResolvedProcess[],
  change: Change,
  plan: Planner,
): Job[] {
  return processes.flatMap((process) =>
    process.threads.flatMap((thread) =>
      plan(process, thread, withImpliedSettings(change, thread.settings)),
    ),
  );
}

/** What each of several possible changes would take. */
export function outlooksFor(
  processes: readonly ResolvedProcess[],
  changes: readonly Change[],
): Outlook[] {
  const plan = createPlanner(true);
  return changes.map((change) =>
    outlookOf(planJobs(processes, change, plan).flatMap((job) => job.steps)),
  );
}
