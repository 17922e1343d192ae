import { expect, test } from 'vitest';
import { dangersOf } from './dangers.ts';

test.each([
  [{ pid: 50, name: 'ffmpeg', kernel: false }, []],
  [{ pid: 1, name: 'systemd', kernel: false }, ['init']],
  [{ pid: 50, name: 'kswapd0', kernel: true }, ['kernel-thread']],
  [{ pid: 50, name: 'gnome-shell', kernel: false }, ['desktop']],
  [{ pid: 50, name: 'pipewire', kernel: false }, ['desktop']],
])('%j needs confirming for %j', (process, codes) => {
  const dangers = dangersOf({
    processes: [process],
    wholeUsers: [],
    grantsRealtime: false,
    resetOnFork: undefined,
  });
  expect(dangers.map(({ code }) => code)).toEqual(codes);
});
