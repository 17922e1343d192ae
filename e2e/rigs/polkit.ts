// A real system bus and polkitd, and an authentication agent that counts its prompts.
import { spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import dbus from '@homebridge/dbus-native';
import { output, startOf } from './kernel.ts';
import { start } from './processes.ts';
import { afterTest, until } from './rig.ts';

const RULES = `polkit.addRule(function (action, subject) {
  if (subject.user.indexOf('trusted') === 0) return polkit.Result.YES;
  if (subject.user.indexOf('barred') === 0) return polkit.Result.NO;
});`;
const AUTHORITY = {
  destination: 'org.freedesktop.PolicyKit1',
  path: '/org/freedesktop/PolicyKit1/Authority',
  interface: 'org.freedesktop.PolicyKit1.Authority',
};

export async function startPolkit() {
  mkdirSync('/etc/polkit-1/rules.d', { recursive: true });
  writeFileSync('/etc/polkit-1/rules.d/00-rig.rules', RULES);
  rmSync('/run/dbus', { recursive: true, force: true });
  mkdirSync('/run/dbus');
  afterTest(() => rmSync('/run/dbus', { recursive: true, force: true }));
  output('dbus-uuidgen', '--ensure=/etc/machine-id');
  await start([
    'dbus-daemon',
    '--system',
    '--nofork',
    '--nopidfile',
    '--nosyslog',
    '--print-address',
  ]).nextLine();
  start(['/usr/lib/polkit-1/polkitd', '--no-debug']);
  const question = [
    '--system',
    '--print-reply',
    '--dest=org.freedesktop.DBus',
    '/',
    'org.freedesktop.DBus.GetNameOwner',
  ];
  await until(
    () => spawnSync('dbus-send', [...question, `string:${AUTHORITY.destination}`]).status === 0,
  );
}

export interface Agent {
  prompts: { action: string; message: string }[];
  /** What the user does at the next prompt. */
  answer: 'accept' | 'dismiss';
  /** Runs while the prompt is open. */
  meanwhile?: () => unknown;
  serve(this: void, pid: number): Promise<unknown>;
}

/** It stands in for the desktop's password dialog. As root it can vouch for a password itself. */
export function createAgent(answer: Agent['answer'] = 'accept'): Agent {
  const bus = dbus.systemBus();
  afterTest(() => bus.connection.end());
  bus.connection.on('error', () => {});
  const ask = (member: string, signature: string, body: unknown[]) =>
    new Promise((resolve, reject) => {
      bus.invoke({ ...AUTHORITY, member, signature, body }, (error) =>
        error ? reject(new Error(JSON.stringify(error))) : resolve(null),
      );
    });

  const agent: Agent = {
    prompts: [],
    answer,
    serve(pid) {
      const details = [
        ['pid', ['u', pid]],
        ['start-time', ['t', startOf(pid)]],
      ];
      return ask('RegisterAuthenticationAgent', '(sa{sv})ss', [
        ['unix-process', details],
        'C',
        '/agent',
      ]);
    },
  };
  const prompt = async ({ member, body, serial, sender }) => {
    if (member !== 'BeginAuthentication') return;
    const [action, message, , , cookie, identities] = body;
    agent.prompts.push({ action, message });
    await agent.meanwhile?.();
    const reply = { serial: bus.serial++, replySerial: serial, destination: sender };
    if (agent.answer === 'dismiss') {
      const errorName = 'org.freedesktop.PolicyKit1.Error.Cancelled';
      bus.connection.message({
        ...reply,
        type: dbus.messageType.error,
        errorName,
        signature: 's',
        body: ['Dismissed'],
      });
      return;
    }
    const [kind, [[key, [, [uid]]]]] = identities[0];
    await ask('AuthenticationAgentResponse2', 'us(sa{sv})', [
      0,
      cookie,
      [kind, [[key, ['u', uid]]]],
    ]);
    bus.connection.message({ ...reply, type: dbus.messageType.methodReturn });
  };
  bus.connection.on('message', (message) => void prompt(message));
  // Without a handler of its own, the library would answer "unknown method" first.
  bus.setMethodCallHandler(
    '/agent',
    'org.freedesktop.PolicyKit1.AuthenticationAgent',
    'BeginAuthentication',
    [() => new Promise(() => {}), ''],
  );
  return agent;
}
