// These see the whole machine, so every rule is for a name that no other process has.
import { describe, expect, test, type TestContext } from 'vitest';
import { outcomeOf } from '../rigs/command.ts';
import { niceOf } from '../rigs/kernel.ts';
import { threaded } from '../rigs/processes.ts';
import { isRoot } from '../rigs/rig.ts';
import { burst, ruleText, startDaemon, uniqueName, untilNice, writeRules } from '../rigs/rules.ts';

async function startWatching() {
  const name = uniqueName();
  writeRules(ruleText(name, 'nice = 10'));
  return { name, daemon: await startDaemon() };
}

describe.runIf(isRoot)('the proc connector', () => {
  async function startConnected({ skip }: TestContext) {
    const watching = await startWatching();
    skip(
      watching.daemon.log().includes('by polling'),
      'This kernel or container has no proc connector.',
    );
    return watching;
  }

  test('it tells of an exec and of a new name, and the daemon ends cleanly', async (context) => {
    const { name, daemon } = await startConnected(context);
    const renamed = await threaded();
    await untilNice((await threaded({ name })).pid, 10);
    expect(niceOf(renamed.pid)).toEqual([0]);
    await renamed.order(`title ${name}`);
    await untilNice(renamed.pid, 10);
    daemon.child.kill();
    expect((await outcomeOf(daemon)).status).toBe(0);
  });

  test('after a burst every survivor is handled', async (context) => {
    const survivors = await burst((await startConnected(context)).name, 5000);
    await expect.poll(() => survivors.flatMap(niceOf)).toEqual(Array(50).fill(10));
  });

  test('events that the kernel had to drop are made up for', async (context) => {
    const { name, daemon } = await startConnected(context);
    daemon.child.kill('SIGSTOP');
    const survivors = await burst(name, 1000);
    daemon.child.kill('SIGCONT');
    await expect.poll(() => survivors.flatMap(niceOf)).toEqual(Array(10).fill(10));
  });
});
