import { setTimeout as sleep } from 'node:timers/promises';
import { groupBy, sumOf } from '../core/collections.ts';
import { startDisplay } from '../e2e/rigs/display.ts';
import { cleanUp } from '../e2e/rigs/rig.ts';
import { createUser } from '../e2e/rigs/users.ts';
import { openWindow } from '../e2e/rigs/window.ts';
import { startCrowd } from './crowd.ts';
import { cpuPercents, familyOf, pssMegabytes } from './measure.ts';
import { printTable } from './report.ts';

// Where the main process and the page spend their time at rest. Not a target: a tool for tuning.
const SECONDS = 20;

function printProfile(title: string, { nodes, samples, timeDeltas }) {
  const names = new Map<number, string>(
    nodes.map(({ id, callFrame }) => [
      id,
      `${callFrame.functionName || '(anonymous)'}:${callFrame.lineNumber}`,
    ]),
  );
  const own = groupBy<number, string>(samples.keys(), (index) => names.get(samples[index])!);
  const rows = [...own].map(
    ([name, indexes]) =>
      [name, sumOf(indexes, (index) => timeDeltas[index]) / 1000 / SECONDS] as const,
  );
  printTable(
    [title, 'ms a second'],
    rows
      .filter(([name]) => !name.startsWith('(idle)'))
      .toSorted((a, b) => b[1] - a[1])
      .slice(0, 16)
      .map(([name, ms]) => [name, ms.toFixed(2)]),
  );
}

const stopDisplay = await startDisplay();
const user = createUser();
await startCrowd(Number(process.env.PROCESSES ?? 2000), user);
const { app, page, pid } = await openWindow({ user });
await sleep(12_000);
const family = familyOf(pid);
console.log(
  `CPU by process: ${(await cpuPercents(family, SECONDS)).map((cpu) => cpu.toFixed(2)).join(' + ')}; ${pssMegabytes(family).toFixed(0)} MB`,
);

const pageSession = await page.context().newCDPSession(page);
await pageSession.send('Profiler.enable');
await pageSession.send('Profiler.start');
const main = await app.evaluate(async (_electron, seconds) => {
  const session = new (process.getBuiltinModule('node:inspector/promises').Session)();
  session.connect();
  await session.post('Profiler.enable');
  await session.post('Profiler.start');
  await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  return (await session.post('Profiler.stop')).profile;
}, SECONDS);
printProfile('Main process', main as never);
printProfile('Page', (await pageSession.send('Profiler.stop')).profile as never);
await cleanUp();
await stopDisplay();
