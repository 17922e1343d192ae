// The helper. Through pkexec it makes the calls that the kernel refused the user. Started directly,
// it has its caller's rights and serves as the watchdog of a real-time trial.
import { IDLE_LOCK_MINUTES } from '../../core/privilege.ts';
import { readOnlineCpus } from '../cpus.ts';
import { makeGroupCall } from '../group-call.ts';
import { readCaller } from '../proc/self.ts';
import { writeThread } from '../thread-settings.ts';
import { AuditLog, changeWords } from './audit-log.ts';
import { dropPrivileges } from './drop-privileges.ts';
import {
  BadRequest,
  type HelperMessage,
  type HelperRequest,
  MESSAGE_BYTES_MAX,
  parseRequest,
} from './protocol.ts';
import { Watchdog } from './watchdog.ts';

// Without a listener, SIGUSR1 would open Node's debugger.
process.on('SIGUSR1', () => {});

const callerUid = readCaller().euid === 0 ? Number(process.env.PKEXEC_UID ?? 0) : 0;
const log = callerUid === 0 ? null : new AuditLog(callerUid);
if (callerUid !== 0) dropPrivileges(callerUid);

function send(message: HelperMessage): void {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}

const watchdog = new Watchdog(log, (trial) => send({ type: 'trial-over', trial }));

function perform(request: HelperRequest): HelperMessage {
  switch (request.op) {
    case 'apply': {
      if (request.trial !== undefined) watchdog.watch(request.trial, request.jobs);
      const results = request.jobs.map((job) => writeThread(job, job.change));
      log?.jobs('set', request.jobs, results);
      return { type: 'done', ok: true, results };
    }
    case 'group': {
      const ok = makeGroupCall(request);
      const outcome = ok ? 'applied' : 'refused';
      log?.line(`set ${request.selector}=${request.id} ${changeWords(request.change)} ${outcome}`);
      return { type: 'done', ok };
    }
    default:
      return { type: 'done', ok: watchdog.end(request.trial, request.op === 'keep') };
  }
}

function answer(line: string): HelperMessage {
  try {
    return perform(parseRequest(line, readOnlineCpus()));
  } catch (error) {
    if (error instanceof BadRequest) return { type: 'error', message: error.message };
    throw error;
  }
}

/** Stops reading. The process ends once its last answer is written. */
function finish(): void {
  watchdog.revertAll();
  clearTimeout(idleTimer);
  process.stdin.destroy();
}

// The helper counts the idle time itself, so a stuck or hostile caller cannot stay unlocked.
const idleTimer = setTimeout(finish, IDLE_LOCK_MINUTES * 60_000);

let pending = '';
// One character for each byte: the length is the size, and no valid message has any other text.
process.stdin.setEncoding('latin1').on('data', (chunk: string) => {
  const lines = (pending + chunk).split('\n');
  if (lines.some((line) => line.length > MESSAGE_BYTES_MAX)) {
    send({ type: 'error', message: `A message may have at most ${MESSAGE_BYTES_MAX} bytes.` });
    process.exitCode = 1;
    finish();
    return;
  }
  pending = lines.pop() ?? '';
  for (const line of lines) {
    const reply = answer(line);
    if (reply.type === 'done') idleTimer.refresh();
    send(reply);
  }
});

process.stdin.on('end', finish).on('error', finish);
process.stdout.on('error', finish);
process.on('exit', () => watchdog.revertAll());
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => process.exit(1));

send({ type: 'ready', pid: process.pid });
