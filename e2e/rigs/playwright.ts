import { test as base, expect } from '@playwright/test';
import { startDisplay } from './display.ts';
import { cleanUp, isRoot, scratchDirectory } from './rig.ts';
import { openWindows } from './window.ts';

export { expect };

export const test = base.extend<{ tidy: void }, { display: void }>({
  display: [
    async ({}, use) => {
      const stop = await startDisplay();
      await use();
      await stop();
    },
    { scope: 'worker', auto: true },
  ],
  tidy: [
    async ({}, use) => {
      process.env.HOME = scratchDirectory();
      await use();
      await cleanUp();
      expect(openWindows.splice(0).flatMap(({ errors }) => errors)).toEqual([]);
    },
    { auto: true },
  ],
});

export function needsRoot() {
  test.skip(!isRoot, 'Needs root, for other users and CAP_SYS_NICE.');
}
