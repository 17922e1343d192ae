import { Engine } from '../engine/engine.ts';
import { PreferencesFile } from '../engine/preferences-file.ts';
import { Applier } from '../engine/rules/applier.ts';
import { Feed } from './feed.ts';
import type { Send } from './ipc.ts';

/** What the handlers of the page's calls work with. */
export interface Services {
  engine: Engine;
  feed: Feed;
  preferences: PreferencesFile;
  /** Starts the rules, if they have not been started yet. */
  applier: () => Applier;
  send: Send;
}
