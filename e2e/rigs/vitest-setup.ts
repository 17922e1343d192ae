import { afterEach, beforeEach } from 'vitest';
import { cleanUp, scratchDirectory } from './rig.ts';

beforeEach(() => {
  process.env.HOME = scratchDirectory();
});
afterEach(cleanUp);
