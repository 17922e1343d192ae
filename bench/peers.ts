import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { sumOf } from '../core/collections.ts';
import { outcomeOf } from '../e2e/rigs/command.ts';
import { startDisplay } from '../e2e/rigs/display.ts';
import { start } from '../e2e/rigs/processes.ts';
import { cleanUp } from '../e2e/rigs/rig.ts';
import { createUser } from '../e2e/rigs/users.ts';
import { startCrowd } from './crowd.ts';
import { cpuPercents, familyOf, percentile, pssMegabytes } from './measure.ts';
import { printTable, printTargets } from './report.ts';
import { launchMs, minimise, PROGRAMS, type Program } from './windows.ts';

// CPU, memory and launch time beside other monitors and an empty window, with 2,000 processes.
/** Past the work that follows a start: compiling, and the first collection. */
const SETTLE_MS = 30_000;
/** V8 makes a burst of full collections some time after the work stops. */
const MINIMISED_SETTLE_MS = 60_000;
const SECONDS = 30;
const ROUNDS = Number(process.env.ROUNDS ?? 3);

const stopDisplay = await startDisplay();
const user = createUser();
await startCrowd(2000, user);
await outcomeOf(
  start(
    ['sh', '-c', 'mkdir -p ~/.config/btop && echo "update_ms = 1000" > ~/.config/btop/btop.conf'],
    { user },
  ),
);

const samples = new Map<string, { cpu: number; memory: number }[]>();
async function record(name: string, pids: number[]) {
  const cpu = await cpuPercents(pids, SECONDS);
  samples.set(name, [
    ...(samples.get(name) ?? []),
    { cpu: sumOf(cpu, Number), memory: pssMegabytes(pids) },
  ]);
  console.error(`${name}: ${cpu.map((each) => each.toFixed(2)).join(' + ')}`);
}

/** The terminal's own work is left out, in the peer's favour. */
async function inTerminal(name: string, flags: string) {
  const terminal = start(
    ['script', '-qfc', `stty cols 160 rows 45; exec ${name} ${flags}`, '/dev/null'],
    { user, env: { TERM: 'xterm-256color', SHELL: '/bin/sh' } },
  );
  terminal.child.stdout.resume();
  await sleep(3000);
  const pids = familyOf(terminal.pid).slice(1);
  await record(name, pids);
  for (const pid of pids) process.kill(pid, 'SIGKILL');
  await terminal.kill();
}

async function inWindow(name: string, command: string[]) {
  const { pid, kill } = start(command, { user });
  await sleep(SETTLE_MS);
  await record(name, familyOf(pid));
  if (name === 'Nicety') {
    minimise();
    await sleep(MINIMISED_SETTLE_MS);
    await record('Nicety, minimised', familyOf(pid));
  }
  await kill();
}

await inTerminal('top', '-d 1');
await inTerminal('htop', '-d 10');
if (existsSync('/usr/bin/gnome-system-monitor')) {
  const settings = `mkdir -p ~/.config/glib-2.0/settings; printf '[org/gnome/gnome-system-monitor]\\nupdate-interval=1000\\n' > ~/.config/glib-2.0/settings/keyfile`;
  await inWindow('GNOME System Monitor', [
    'sh',
    '-c',
    `${settings}; GSETTINGS_BACKEND=keyfile exec gnome-system-monitor -p`,
  ]);
}
// In turns, so that a noisy spell falls on all alike.
const launches: Record<Program, number[]> = { Nicety: [], 'Empty window': [] };
for (let round = 0; round < ROUNDS; round++) {
  await inTerminal('btop', '--utf-force');
  for (const program of ['Empty window', 'Nicety'] as const) {
    await inWindow(program, PROGRAMS[program]);
    for (let turn = 0; turn < 3; turn++) launches[program].push(await launchMs(program, user));
  }
}
await cleanUp();
await stopDisplay();

const median = (name: string, figure: 'cpu' | 'memory') =>
  percentile(
    samples.get(name)!.map((sample) => sample[figure]),
    50,
  );
printTable(
  ['Program', 'CPU, % of a core', 'Against btop', 'Memory (PSS), MB'],
  [...samples].map(([name, own]) => [
    name,
    median(name, 'cpu').toFixed(2) +
      (own.length > 1 ? ` (${own.map(({ cpu }) => cpu.toFixed(2)).join(', ')})` : ''),
    (median(name, 'cpu') / median('btop', 'cpu')).toFixed(2),
    median(name, 'memory').toFixed(0),
  ]),
);
const [launch, emptyLaunch] = [
  percentile(launches.Nicety, 50),
  percentile(launches['Empty window'], 50),
];
printTargets([
  ['CPU against btop', median('Nicety', 'cpu') / median('btop', 'cpu'), 0.8, '×'],
  ['CPU, minimised', median('Nicety, minimised', 'cpu'), 0.3, '%'],
  [
    'Memory against the empty window',
    median('Nicety', 'memory') / median('Empty window', 'memory'),
    1.3,
    '×',
  ],
  [
    `Launch to first rows, past the empty window's ${emptyLaunch.toFixed(0)} ms`,
    launch - emptyLaunch,
    400,
    'ms',
  ],
]);
