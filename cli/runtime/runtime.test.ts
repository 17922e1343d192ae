import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nicety } from '../../e2e/rigs/command.ts';
import { isRoot, scratchDirectory } from '../../e2e/rigs/rig.ts';
import { createUser } from '../../e2e/rigs/users.ts';
import { checkIntegrity } from './download.ts';

/** Stands in for Electron, to show how it is started. */
function runtimeThat(script: string) {
  const path = join(scratchDirectory(), 'electron');
  writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return { NICETY_ELECTRON: path, DISPLAY: ':none' };
}

test('a download with the wrong hash is refused', () => {
  expect(() => checkIntegrity(Buffer.from('something else'))).toThrow(
    'does not have the expected hash',
  );
});

test('a runtime that does not exist is named', async () => {
  const outcome = await nicety('gui', { env: { NICETY_ELECTRON: '/no/such', DISPLAY: ':none' } });
  expect(outcome).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('nothing at "/no/such"'),
  });
});

test.runIf(isRoot)('only root gets --no-sandbox, and switches are passed on', async () => {
  const env = runtimeThat('echo "$@"');
  expect((await nicety('gui --lang=de', { env })).stdout).toMatch(/^--no-sandbox .* --lang=de\n/);
  expect((await nicety('gui', { env, user: createUser() })).stdout).not.toContain('sandbox');
});

test.runIf(isRoot)('where user namespaces are restricted, the remedy is printed', async () => {
  const env = runtimeThat(
    'echo "The SUID sandbox helper binary was found, but is not configured correctly" >&2; exit 1',
  );
  // A private tmpfs that hides the real folder: no sysctl changes.
  const restrict =
    'mount -t tmpfs none /proc/sys/kernel && echo 1 >/proc/sys/kernel/apparmor_restrict_unprivileged_userns && exec "$@"';
  const outcome = await nicety('gui', {
    env,
    user: createUser(),
    through: ['unshare', '--mount', 'sh', '-c', restrict, 'sh'],
  });
  expect(outcome).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/sudo chmod 4755 .*chrome-sandbox/),
  });
});
