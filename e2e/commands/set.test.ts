import { describe, expect, test } from 'vitest';
import { nicety, outcomeOf } from '../rigs/command.ts';
import { cpusOf, ioOf, niceOf, output, policyOf, threadNice, tidsOf } from '../rigs/kernel.ts';
import { sleeper, start, threaded } from '../rigs/processes.ts';
import { isRoot, NICETY } from '../rigs/rig.ts';
import { createUser } from '../rigs/users.ts';

describe('targets', () => {
  test('a process is every thread of it', async () => {
    const { pid } = await threaded();
    const { status, json } = await nicety(`set --pid ${pid} --nice 7 --json`);
    expect([status, niceOf(pid), tidsOf(pid).length > 3]).toEqual([0, [7], true]);
    expect(json.results).toMatchObject(
      tidsOf(pid).map((tid) => ({ pid, tid, setting: 'nice', outcome: 'applied' })),
    );
    expect(await nicety(`set --pid ${pid} --nice=+7 --json`)).toMatchObject({
      status: 0,
      json: { id: null, results: tidsOf(pid).map(() => ({ outcome: 'unchanged' })) },
    });
  });

  test('a thread is that thread alone', async () => {
    const { pid } = await threaded();
    const tid = tidsOf(pid)[2]!;
    await nicety(`set --tid ${tid} --nice 4`);
    expect(tidsOf(pid).filter(threadNice)).toEqual([tid]);
  });

  test.each(['--pgrp', '--session', '--tree'])(
    '%s reaches its members and nothing else',
    async (flag) => {
      const [leader, bystander] = [await threaded(), await sleeper()];
      const child = await leader.fork();
      expect((await nicety(`set ${flag} ${leader.pid} --nice 5 --io idle`)).status).toBe(0);
      expect(
        [leader.pid, child, bystander.pid].map((pid) => [...niceOf(pid), ...ioOf(pid)]),
      ).toEqual([
        [5, 'idle'],
        [5, 'idle'],
        [0, 'none'],
      ]);
    },
  );

  test('a name is the whole name, exactly', async () => {
    const [named, longer] = [
      await sleeper({ name: 'a-long-name-for-one' }),
      await sleeper({ name: 'a-long-name-for-one-more' }),
    ];
    await nicety('set --name a-long-name-for-one --nice 3');
    expect([niceOf(named.pid), niceOf(longer.pid)]).toEqual([[3], [0]]);
  });

  test.runIf(isRoot)('a whole user needs --yes', async () => {
    const user = createUser();
    const { pid } = await threaded({ user });
    expect(await nicety(`set --user ${user.name} --nice 5 --json`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--yes'),
      json: { id: null },
    });
    expect(niceOf(pid)).toEqual([0]);
    await nicety(`set --user ${user.name} --nice -5 --yes`);
    expect([niceOf(pid), niceOf(process.pid)]).toEqual([[-5], [0]]);
  });
});

describe.runIf(isRoot)('settings', () => {
  const stateOf = (pid: number) => ({
    nice: niceOf(pid)[0],
    io: ioOf(pid)[0],
    policy: policyOf(pid)[0],
    cpus: cpusOf(pid)[0],
  });

  test.each([
    ['--nice -20', { nice: -20 }],
    ['--io RT:2', { io: 'realtime: prio 2' }],
    ['--io none', { io: 'none' }],
    ['--policy idle', { policy: 'SCHED_IDLE' }],
    ['--policy fifo:10', { policy: 'SCHED_FIFO|SCHED_RESET_ON_FORK 10' }],
    ['--policy rr:3 --reset-on-fork off', { policy: 'SCHED_RR 3' }],
    ['--reset-on-fork on', { policy: 'SCHED_BATCH|SCHED_RESET_ON_FORK' }],
    [
      '--policy deadline:10us/1s/2s',
      { policy: 'SCHED_DEADLINE|SCHED_RESET_ON_FORK 10000/1000000000/2000000000' },
    ],
    ['--cpus 0', { cpus: '0' }],
  ])('%s changes that and nothing else, and undo restores it', async (flags, changed) => {
    const { pid } = await sleeper({ through: 'nice -n 6 ionice -c 2 -n 1 chrt -b 0'.split(' ') });
    const before = stateOf(pid);
    expect((await nicety(`set --pid ${pid} ${flags} --yes`)).status).toBe(0);
    expect(stateOf(pid)).toEqual({ ...before, ...changed });
    expect((await nicety('undo')).status).toBe(0);
    expect(stateOf(pid)).toEqual(before);
  });

  test("deadline's peculiar refusals are explained", async () => {
    const { pid } = await sleeper({ through: ['taskset', '-c', '0'] });
    const deadline = '--policy deadline:10us/1s/1s --yes --json';
    expect((await nicety(`set --pid ${pid} ${deadline}`)).json.results[0]).toMatchObject({
      errno: 'EPERM',
      message: expect.stringContaining('every CPU'),
    });
    expect((await nicety(`set --pid ${pid} --cpus all ${deadline}`)).status).toBe(0);
    expect((await nicety(`set --pid ${pid} --cpus 0 --json`)).json.results[0]).toMatchObject({
      errno: 'EBUSY',
      message: expect.stringContaining('another policy first'),
    });
  });

  test.each([
    ['y', 'SCHED_FIFO|SCHED_RESET_ON_FORK 5'],
    ['', 'SCHED_OTHER'],
  ])('on a terminal real-time is asked about, and %j gives %s', async (answer, policy) => {
    const { pid } = await sleeper();
    const terminal = start([
      'script',
      '-qec',
      `${NICETY} set --pid ${pid} --policy fifo:5`,
      '/dev/null',
    ]);
    terminal.child.stdout.on(
      'data',
      (text) => String(text).includes('[y/N]') && terminal.child.stdin.write(`${answer}\n`),
    );
    expect((await outcomeOf(terminal)).stdout).toContain('freeze the desktop');
    expect(policyOf(pid)).toEqual([policy]);
  });
});

describe.runIf(isRoot)('refusals name their cause', () => {
  test('a limit', async () => {
    const user = createUser();
    const { pid } = await sleeper({ user });
    const { status, json } = await nicety(`set --pid ${pid} --nice -5 --no-elevate --json`, {
      user,
    });
    expect([status, niceOf(pid)]).toEqual([1, [0]]);
    expect(json.results).toMatchObject([
      { outcome: 'denied', errno: 'EACCES', message: expect.stringContaining('RLIMIT_NICE is 0') },
    ]);
  });

  test('an owner, in a change that is partly done', async () => {
    const [user, other] = [createUser(), createUser()];
    const [own, foreign] = [await sleeper({ user }), await sleeper({ user: other })];
    const { status, stderr } = await nicety(
      `set --pid ${own.pid} ${foreign.pid} --nice 5 --no-elevate`,
      { user },
    );
    expect([status, niceOf(own.pid), niceOf(foreign.pid)]).toEqual([3, [5], [0]]);
    expect(stderr).toContain(`sleep (${foreign.pid}): It belongs to ${other.name}`);
  });

  test('a capability', async () => {
    const user = createUser();
    const through = `setpriv --reuid=${user.uid} --inh-caps=+net_raw --ambient-caps=+net_raw`.split(
      ' ',
    );
    const { pid } = await sleeper({ through });
    expect((await nicety(`set --pid ${pid} --io idle --no-elevate`, { user })).stderr).toContain(
      'CAP_NET_RAW',
    );
  });

  test('a dry run changes nothing, and warns of a one-way change', async () => {
    const user = createUser();
    const { pid } = await sleeper({ user });
    const { json } = await nicety(`set --pid ${pid} --nice 10 --dry-run --json`, { user });
    expect(json.warnings).toContainEqual(expect.objectContaining({ code: 'one-way' }));
    expect([niceOf(pid), (await nicety('history --json', { user })).json.entries]).toEqual([
      [0],
      [],
    ]);
  });
});

test.each([
  ['set --pid 999999 --nice 20', '-20 to 19'],
  ['set --pid 999999 --io be:8', '0 to 7'],
  ['set --pid 999999 --cpus 8000', 'no CPU 8000'],
  ['set --pid 999999', 'Name a setting'],
  ['set --nice 5', 'Name a target'],
  ['get --pid 0', 'from 1 to'],
  ['get --pgrp 0', 'from 1 to'],
  ['get --session 0', 'from 1 to'],
  ['get --user nobody-at-all', 'no user'],
  ['list --sort colour', 'takes one of'],
  ['lsit', 'Did you mean list'],
])('%s is a usage error', async (line, cause) => {
  expect(await nicety(line)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(cause),
  });
});

describe('run', () => {
  test('starts the command with the settings, and passes on its arguments and status', async () => {
    const script = 'nice; ionice; echo "$1"; exit 42';
    const outcome = await nicety([
      'run',
      '--nice',
      9,
      '--io',
      'idle',
      '--',
      'sh',
      '-c',
      script,
      'sh',
      '--nice $x',
    ]);
    expect(outcome).toMatchObject({ status: 42, stdout: '9\nidle\n--nice $x\n', stderr: '' });
  });

  test('passes on signals', async () => {
    const command = start([NICETY, 'run', '--nice', '1', '--', 'sh', '-c', 'echo; exec sleep 600']);
    await command.nextLine();
    const outcome = outcomeOf(command);
    output('kill', '-TERM', command.pid);
    expect((await outcome).signal).toBe('SIGTERM');
  });

  test('gives 127 for a command that does not exist', async () => {
    expect(await nicety('run --nice 1 -- no-such-command')).toMatchObject({
      status: 127,
      stderr: expect.stringContaining('no such command'),
    });
  });

  test.runIf(isRoot)('does not start the command if a setting is refused', async () => {
    expect(
      await nicety('run --nice -5 --no-elevate -- echo started', { user: createUser() }),
    ).toMatchObject({ status: 1, stdout: '' });
  });
});
