import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { nicety } from '../rigs/command.ts';
import { niceOf, output } from '../rigs/kernel.ts';
import { expect, test } from '../rigs/playwright.ts';
import { sleeper } from '../rigs/processes.ts';
import { afterTest } from '../rigs/rig.ts';
import { openWindow } from '../rigs/window.ts';

test('the page has no Node, and reaches no network, other page or new window', async () => {
  let requests = 0;
  const server = createServer((_request, response) => response.end(String(++requests))).listen(
    0,
    '127.0.0.1',
  );
  afterTest(() => server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;

  const { page, app, errors } = await openWindow();
  const seen = await page.evaluate(async (address) => {
    const found = ['require', 'process', 'Buffer'].filter((name) => name in window);
    const fetched = await fetch(address).then(Boolean, () => false);
    const opened = window.open(address);
    location.href = address;
    await new Promise((resolve) => setTimeout(resolve, 500));
    return { found, fetched, opened, at: location.href };
  }, url);
  expect(seen).toEqual({ found: [], fetched: false, opened: null, at: 'app://nicety/index.html' });
  expect([requests, app.windows().length]).toEqual([0, 1]);
  expect(errors.splice(0).join()).toContain('Content Security Policy');
});

test('malformed calls are refused by the main process', async () => {
  const { pid } = await sleeper();
  const { page } = await openWindow();
  const good = { targets: [{ kind: 'process', id: pid }], change: { nice: '5' }, confirmed: true };
  const calls = [
    ['constructor', null, 'no such call'],
    ['change', { ...good, extra: 1 }, 'malformed'],
    ['change', { ...good, targets: [{ kind: 'pgrp', id: 0 }] }, 'malformed'],
    ['change', { ...good, change: { nice: '99' } }, '-20 to 19'],
  ] as const;
  for (const [name, payload, cause] of calls) {
    await expect(
      page.evaluate(`nicety.call(${JSON.stringify(name)}, ${JSON.stringify(payload)})`),
    ).rejects.toThrow(cause);
  }
  expect(niceOf(pid)).toEqual([0]);
});

test('a second start leaves the one window', async () => {
  const window = await openWindow();
  expect(await nicety('gui')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('open already'),
  });
  await expect(window.table).toBeVisible();
});

test('the Doctor page shows the findings', async () => {
  const window = await openWindow();
  await window.button('Doctor').click();
  await expect(window.page.getByRole('listitem').filter({ hasText: 'Kernel.' })).toContainText(
    output('uname', '-r'),
  );
});
