// What the helper understands: one JSON object a line, and nothing but the operations below.
import { PID_MAX, type TaskId, UID_MAX } from '../../core/change/target.ts';
import { type Change, type ChangeText, keysOf, parseChange } from '../../core/settings/settings.ts';
import type { GroupCall } from '../group-call.ts';
import type { Refusals } from '../thread-settings.ts';

export const MESSAGE_BYTES_MAX = 4 << 20;
export const JOBS_MAX = 10_000;
export const TRIALS_MAX = 64;

export interface Job<C = Change> extends TaskId {
  change: C;
}

/** `C` is ChangeText on the wire and Change once checked. */
export type HelperRequest<C = Change> =
  /** With `trial`, the helper takes the change back unless a `keep` for that number comes in time. */
  | { op: 'apply'; jobs: Job<C>[]; trial?: number }
  | ({ op: 'group'; change: C } & Omit<GroupCall, 'change'>)
  | { op: 'keep'; trial: number }
  | { op: 'revert'; trial: number };

export type WireRequest = HelperRequest<ChangeText>;

/** Each request gets one `done` or `error`, in order. The other two come unasked. */
export type HelperMessage =
  | { type: 'ready'; pid: number }
  | { type: 'done'; ok: boolean; results?: (Refusals | null)[] }
  | { type: 'error'; message: string }
  | { type: 'trial-over'; trial: number };

export class BadRequest extends Error {}

function fieldsOf(value: unknown, allowed: readonly string[]): Partial<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new BadRequest('Expected an object.');
  }
  if (Object.keys(value).some((key) => !allowed.includes(key))) {
    throw new BadRequest(`Only these fields are allowed here: ${allowed.join(', ')}.`);
  }
  return { ...value };
}

function integer(value: unknown, name: string, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) {
    return value;
  }
  throw new BadRequest(`${name} must be a whole number from ${min} to ${max}.`);
}

function taskOf(fields: Partial<Record<string, unknown>>): TaskId {
  return {
    pid: integer(fields.pid, 'pid', 1, PID_MAX),
    tid: integer(fields.tid, 'tid', 1, PID_MAX),
    start: integer(fields.start, 'start', 0),
  };
}

function changeOf(value: unknown, onlineCpus: readonly number[]): Change {
  if (typeof value !== 'object' || value === null)
    throw new BadRequest('change must be an object.');
  const change = parseChange(value, onlineCpus);
  if (!change.ok) throw new BadRequest(change.error);
  return change.value;
}

function parseApply(message: unknown, onlineCpus: readonly number[]): HelperRequest {
  const { jobs, trial } = fieldsOf(message, ['op', 'jobs', 'trial']);
  if (!Array.isArray(jobs) || jobs.length > JOBS_MAX) {
    throw new BadRequest(`jobs must be a list of at most ${JOBS_MAX}.`);
  }
  return {
    op: 'apply',
    trial: trial === undefined ? undefined : integer(trial, 'trial', 1),
    jobs: jobs.map((job: unknown) => {
      const fields = fieldsOf(job, ['pid', 'tid', 'start', 'change']);
      return { ...taskOf(fields), change: changeOf(fields.change, onlineCpus) };
    }),
  };
}

function parseGroup(message: unknown, onlineCpus: readonly number[]): HelperRequest {
  const fields = fieldsOf(message, ['op', 'selector', 'id', 'witness', 'change']);
  const { selector } = fields;
  if (selector !== 'pgrp' && selector !== 'user') {
    throw new BadRequest('selector must be pgrp or user.');
  }
  const change = changeOf(fields.change, onlineCpus);
  if (keysOf(change).some((key) => key !== 'nice' && key !== 'io')) {
    throw new BadRequest('A group call takes nice and io only.');
  }
  const id = integer(fields.id, 'id', 1, selector === 'pgrp' ? PID_MAX : UID_MAX);
  const witness = taskOf(fieldsOf(fields.witness, ['pid', 'tid', 'start']));
  return { op: 'group', selector, id, witness, change };
}

/** Checks the whole message before any of it is acted on. Throws BadRequest. */
export function parseRequest(line: string, onlineCpus: readonly number[]): HelperRequest {
  let message: unknown;
  try {
    message = JSON.parse(line);
  } catch {
    throw new BadRequest('The message is not JSON.');
  }
  const op = typeof message === 'object' && message !== null && 'op' in message && message.op;
  switch (op) {
    case 'apply':
      return parseApply(message, onlineCpus);
    case 'group':
      return parseGroup(message, onlineCpus);
    case 'keep':
    case 'revert':
      return { op, trial: integer(fieldsOf(message, ['op', 'trial']).trial, 'trial', 1) };
    default:
      throw new BadRequest('op is not one of the operations that this helper has.');
  }
}
