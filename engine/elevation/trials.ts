import { EventEmitter } from 'node:events';
import { detailsOf, statusOf, type Summary } from '../../core/change/report.ts';
import { type Trial, TRIAL_SECONDS } from '../../core/privilege.ts';
import { sameSetting } from '../../core/settings/full-change.ts';
import { isRealtime } from '../../core/settings/policy.ts';
import { keysOf, pick } from '../../core/settings/settings.ts';
import { isAlive, readThreadSettings, writeThread } from '../../native-bridge/thread-settings.ts';
import { createPlanner, type Job } from '../change/jobs.ts';
import { readBack } from '../change/read-back.ts';
import { NO_NODE, rootProgram } from '../own-programs.ts';
import { explainPkexecExit } from './elevation.ts';
import { HelperClient } from './helper-client.ts';

// Real-time on trial. The timer runs in the helper; this side only follows it.

export interface OpenTrial {
  id: number;
  helper: HelperClient;
  jobs: Job[];
  /** Call once the calls are made. `onReverted` learns whether all of it was taken back. */
  announce(subject: string, entryId: string | null, onReverted: (complete: boolean) => void): void;
}

interface RunningTrial {
  trial: Trial;
  entryId: string | null;
  helper: HelperClient;
  end(keep: boolean): Promise<Summary>;
}

/** The jobs that undo whatever is still as the trial set it. */
function remainingGrants(jobs: readonly Job[]): Job[] {
  const plan = createPlanner(false);
  return jobs.flatMap(({ process, thread, change, steps }) => {
    const settings = isAlive(thread.task) && readThreadSettings(thread.task.tid);
    if (!settings) return [];
    const keys = steps
      .map((step) => step.setting)
      .filter((key) => sameSetting(key, change, settings));
    const wayBack = pick(thread.settings, keys);
    return keysOf(wayBack).length > 0 ? plan(process, { ...thread, settings }, wayBack) : [];
  });
}

/** Checks the watchdog's work, and does what it can of it if the watchdog was killed. */
function verifyReverted(subject: string, entryId: string | null, jobs: readonly Job[]): Summary {
  const results = remainingGrants(jobs).flatMap((job) =>
    readBack({ job, refusals: writeThread(job.thread.task, job.change) }),
  );
  const complete = results.length === 0 || statusOf(results) === 'done';
  return {
    id: entryId,
    status: complete ? 'done' : 'partial',
    headline: `Real-time was not kept: ${subject} ${complete ? '' : 'partly '}restored.`,
    details: detailsOf(results),
    warnings: [],
  };
}

export class Trials extends EventEmitter<{ change: [Trial[]]; expired: [Summary] }> {
  private readonly running = new Map<number, RunningTrial>();
  private lastId = 0;

  list(): Trial[] {
    return [...this.running.values()].map(({ trial }) => trial);
  }

  helperPids(): number[] {
    return [...this.running.values()].flatMap(({ helper }) => helper.pid ?? []);
  }

  /** A helper with this process's own rights, for a grant that needs no password. */
  async startWatchdog(): Promise<HelperClient | string> {
    const command = rootProgram('helper');
    if (!command) return NO_NODE;
    const helper = new HelperClient(command, true);
    return (await helper.ready) ? helper : explainPkexecExit(await helper.exited);
  }

  /** `ownsHelper`: the helper serves this trial alone and ends with it. */
  open(helper: HelperClient, ownsHelper: boolean): OpenTrial {
    const id = ++this.lastId;
    const endsAt = Date.now() + TRIAL_SECONDS * 1000;
    const jobs: Job[] = [];
    // Listening starts now: a starved process may not get to `announce` before the time is up.
    const over = new Promise((resolve) => {
      const onOver = (trial: number): void => {
        if (trial === id) resolve(helper.off('trial-over', onOver));
      };
      helper.on('trial-over', onOver);
      void helper.exited.then(resolve);
    });

    const announce: OpenTrial['announce'] = (subject, entryId, onReverted) => {
      const release = async (keep: boolean): Promise<boolean> => {
        const reply = await helper.request({ op: keep ? 'keep' : 'revert', trial: id });
        helper.emit('trial-over', id);
        if (ownsHelper) await helper.close();
        return keep && reply.type === 'done' && reply.ok;
      };
      const granted = remainingGrants(jobs).some(({ thread }) =>
        isRealtime(thread.settings.policy),
      );
      if (!granted) {
        void release(true);
        return;
      }
      const end = async (keep: boolean): Promise<Summary> => {
        this.running.delete(id);
        this.emit('change', this.list());
        if (await release(keep)) {
          return {
            id: entryId,
            status: 'done',
            headline: `Real-time kept for ${subject}.`,
            details: [],
            warnings: [],
          };
        }
        const summary = verifyReverted(subject, entryId, jobs);
        onReverted(summary.status === 'done');
        return { ...summary, id: null };
      };
      this.running.set(id, { trial: { id, subject, endsAt }, entryId, helper, end });
      this.emit('change', this.list());
      void over.then(async () => this.running.has(id) && this.emit('expired', await end(false)));
    };
    return { id, helper, jobs, announce };
  }

  /** Undefined if the trial is over already. */
  async end(id: number, keep: boolean): Promise<Summary | undefined> {
    return this.running.get(id)?.end(keep);
  }

  async revertEntry(entryId: string): Promise<Summary | undefined> {
    return [...this.running.values()].find((running) => running.entryId === entryId)?.end(false);
  }
}
