import { isPermissionErrno } from '../../core/permissions/refusal.ts';
import { formatChange } from '../../core/settings/full-change.ts';
import { grantsRealtime } from '../../core/settings/settings.ts';
import { type GroupCall, makeGroupCall } from '../../native-bridge/group-call.ts';
import { writeLever } from '../../native-bridge/levers.ts';
import { type Refusals, writeThread } from '../../native-bridge/thread-settings.ts';
import type { HelperClient } from '../elevation/helper-client.ts';
import type { OpenTrial } from '../elevation/trials.ts';
import type { Engine } from '../engine.ts';
import { type Job, untouchedBy } from './jobs.ts';
import type { LeverAttempt, LeverJob } from './lever-jobs.ts';

export interface Attempt {
  job: Job;
  /** Null if the thread was gone. */
  refusals: Refusals | null;
  /** Why no helper could be had for it, or why the helper did not finish. */
  helperProblem?: string;
}

function predictedRefusals(job: Job): Refusals {
  return Object.fromEntries(
    job.steps.flatMap(({ setting, obstacle }) => (obstacle ? [[setting, obstacle.errno]] : [])),
  );
}

function adminCouldHelp({ job, refusals }: Attempt): boolean {
  return job.steps.some(
    ({ setting, obstacle }) =>
      isPermissionErrno(refusals?.[setting]) && obstacle?.access !== 'impossible',
  );
}

/** Makes the calls of one change: here where it may, and the rest through the helper. */
export class Writer {
  /** Set once real-time has been granted under a watchdog. */
  trial: OpenTrial | null = null;
  /** Asked for at most once, whatever the answer. */
  private admin: Promise<HelperClient | string> | null = null;
  private adminUsed: HelperClient | null = null;

  constructor(
    private readonly engine: Engine,
    private readonly elevate: boolean,
  ) {}

  async write(jobs: readonly Job[]): Promise<Attempt[]> {
    const onTrial = jobs.some(({ change, thread }) => grantsRealtime(change, thread.settings));
    if (onTrial && this.engine.trials) return this.writeOnTrial(jobs);

    const attempts = jobs.map((job): Attempt => ({
      job,
      refusals:
        job.steps.length === 0 ? {} : writeThread(job.thread.task, job.change, untouchedBy(job)),
    }));
    const refused = attempts.filter(adminCouldHelp);
    if (refused.length > 0 && this.mayElevate())
      await this.delegate(refused, await this.getAdmin());
    return attempts;
  }

  async writeLever(job: LeverJob): Promise<LeverAttempt> {
    const { witness, group, wanted, obstacle } = job;
    if (!job.isPending || group === null) return { job, refusal: null };
    // Asked anyway, systemd would bring up a prompt or a log entry of its own.
    const refusal =
      obstacle && job.key === 'cpuWeight'
        ? { errno: obstacle.errno }
        : await writeLever(witness, group, wanted);
    if (!isPermissionErrno(refusal?.errno) || !this.elevate || !(obstacle || this.mayElevate()))
      return { job, refusal };
    const helper = await this.getAdmin();
    if (typeof helper === 'string') return { job, refusal, helperProblem: helper };
    const reply = await helper.request({
      op: 'lever',
      witness,
      group,
      change: formatChange(wanted),
    });
    return reply.type === 'done'
      ? { job, refusal: reply.refusal ?? null }
      : { job, refusal, helperProblem: reply.message };
  }

  async finishGroup(call: GroupCall): Promise<void> {
    if (!this.adminUsed) makeGroupCall(call);
    else await this.adminUsed.request({ op: 'group', ...call, change: formatChange(call.change) });
  }

  private mayElevate(): boolean {
    return this.elevate && this.engine.elevation.state !== 'privileged';
  }

  private async getAdmin(): Promise<HelperClient | string> {
    const helper = await (this.admin ??= this.engine.elevation.open());
    if (typeof helper !== 'string') this.adminUsed = helper;
    return helper;
  }

  /** The watchdog makes the calls itself, so no grant ever exists without its timer. */
  private async writeOnTrial(jobs: readonly Job[]): Promise<Attempt[]> {
    const { trials } = this.engine;
    const attempts = jobs.map((job): Attempt => ({ job, refusals: predictedRefusals(job) }));
    const needsAdmin = attempts.some(adminCouldHelp) && this.mayElevate();
    if (!this.trial && trials) {
      const helper = await (needsAdmin ? this.getAdmin() : trials.startWatchdog());
      if (typeof helper === 'string') {
        return attempts.map((attempt) => ({ ...attempt, helperProblem: helper }));
      }
      this.trial = trials.open(helper, !needsAdmin);
    }
    if (!this.trial) return attempts;
    const pending = attempts.filter(({ job }) => job.steps.length > 0);
    for (const { job } of pending) this.trial.jobs.push(job);
    await this.delegate(pending, this.trial.helper, this.trial.id);
    return attempts;
  }

  private async delegate(
    attempts: readonly Attempt[],
    helper: HelperClient | string,
    trial?: number,
  ): Promise<void> {
    const jobs = attempts.map(({ job }) => ({
      ...job.thread.task,
      change: formatChange(job.change),
    }));
    const { results, problem } =
      typeof helper === 'string'
        ? { results: [], problem: helper }
        : await helper.apply(jobs, trial);
    attempts.forEach((attempt, index) => {
      const refusals = results[index];
      if (refusals === undefined) attempt.helperProblem = problem;
      else attempt.refusals = refusals;
    });
  }
}
