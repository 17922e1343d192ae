import { once } from 'node:events';
import { chmodSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MESSAGE_BYTES_MAX } from '../../native-bridge/helper/protocol.ts';
import { niceOf, policyOf, startOf, tidsOf } from '../rigs/kernel.ts';
import { sleeper, start } from '../rigs/processes.ts';
import { afterTest, APP, isRoot, scratchDirectory } from '../rigs/rig.ts';
import { createUser } from '../rigs/users.ts';

/** As pkexec starts it. */
async function startHelper(through: string[] = []) {
  const user = createUser();
  const helper = start(['node', join(APP, 'dist/helper.cjs')], {
    through,
    env: { PKEXEC_UID: String(user.uid) },
  });
  await helper.nextLine();
  const send = async (message: unknown) => {
    helper.child.stdin.write(
      `${typeof message === 'string' ? message : JSON.stringify(message)}\n`,
    );
    return JSON.parse(await helper.nextLine());
  };
  return { ...helper, user, send };
}

const job = (pid: number, change: object) => ({ pid, tid: pid, start: startOf(pid), change });

describe.runIf(isRoot)('the helper', () => {
  test('keeps two capabilities in every thread, and exits at the end of its input', async () => {
    const { pid, child } = await startHelper();
    const status = (tid: number) => readFileSync(`/proc/${pid}/task/${tid}/status`, 'utf8');
    for (const tid of tidsOf(pid))
      expect(status(tid)).toMatch(/CapPrm:\t0+800002\n[^]*CapBnd:\t0+800002\n[^]*NoNewPrivs:\t1/);
    child.stdin.end();
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  test('does not act on a task with another start time, or on a thread of another process', async () => {
    const [{ send }, { pid }] = [await startHelper(), await sleeper()];
    const good = job(pid, { nice: '-5' });
    const { results } = await send({
      op: 'apply',
      jobs: [
        { ...good, start: good.start + 1 },
        { ...good, pid: 1 },
      ],
    });
    expect([results, niceOf(pid)]).toEqual([[null, null], [0]]);
  });

  test('refuses a malformed message whole, and carries on', async () => {
    const [{ send }, { pid }] = [await startHelper(), await sleeper()];
    const good = job(pid, { nice: '-5' });
    const witness = { pid, tid: pid, start: good.start };
    const badJobs = [
      { tid: 0 },
      { pid: -1 },
      { tid: '5' },
      { tid: 1.5 },
      { path: '/etc' },
      { change: { nice: '-21' } },
      { change: { nice: 5 } },
      { change: {} },
    ];
    const messages = [
      '',
      'hello',
      '[]',
      '['.repeat(100_000),
      { op: 'exec' },
      { op: 'lever', witness, group: '', change: good.change },
      { op: 'lever', witness, group: '', change: { cpuWeight: '1 ExecStart=x' } },
      { op: 'apply', jobs: Array(10_001).fill(good) },
      { op: 'group', selector: 'pgrp', id: 0, witness, change: good.change },
      { op: 'group', selector: 'session', id: pid, witness, change: good.change },
      ...badJobs.map((bad) => ({ op: 'apply', jobs: [good, { ...good, ...bad }] })),
      ...fc.sample(fc.jsonValue(), 100).map((value) => ({ op: 'apply', jobs: [good, value] })),
    ];
    for (const message of messages)
      expect(await send(message)).toEqual({ type: 'error', message: expect.any(String) });
    expect(niceOf(pid)).toEqual([0]);
    await send({ op: 'apply', jobs: [good] });
    expect(niceOf(pid)).toEqual([-5]);
  });

  test('ends on an oversized message without waiting for the rest of it', async () => {
    const { child, nextLine } = await startHelper();
    const exited = once(child, 'exit');
    child.stdin.write('x'.repeat(MESSAGE_BYTES_MAX + 1));
    expect([await nextLine(), await exited]).toEqual([
      expect.stringContaining('at most'),
      [1, null],
    ]);
  });

  test("logs each change with the caller's UID", async () => {
    const socket = join(scratchDirectory(), 'log');
    let log = '';
    const server = createServer((connection) =>
      connection.on('data', (text) => (log += text)),
    ).listen(socket);
    afterTest(() => server.close());
    await once(server, 'listening');
    chmodSync(socket, 0o666);
    const ownDev = `mount -t tmpfs none /dev && ln -s ${socket} /dev/log && exec "$@"`;
    const [{ send, user }, { pid }] = [
      await startHelper(['unshare', '--mount', 'sh', '-c', ownDev, 'sh']),
      await sleeper(),
    ];
    await send({ op: 'apply', jobs: [job(pid, { nice: '-5' })] });
    await expect
      .poll(() => log)
      .toContain(`uid=${user.uid} set pid=${pid} nice=-5 applied tids=${pid}`);
  });

  test('takes a trial back as soon as its caller is gone, but not one that was kept', async () => {
    const [{ send, child }, kept, dropped] = [
      await startHelper(),
      await sleeper(),
      await sleeper(),
    ];
    await send({ op: 'apply', trial: 1, jobs: [job(kept.pid, { policy: 'fifo:5' })] });
    await send({ op: 'apply', trial: 2, jobs: [job(dropped.pid, { policy: 'fifo:5' })] });
    await send({ op: 'keep', trial: 1 });
    expect(policyOf(dropped.pid)).toEqual(['SCHED_FIFO 5']);
    child.stdin.end();
    await once(child, 'exit');
    expect([policyOf(kept.pid), policyOf(dropped.pid)]).toEqual([
      ['SCHED_FIFO 5'],
      ['SCHED_OTHER'],
    ]);
  });
});
