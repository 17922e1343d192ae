import type { ThreadSettings } from '../settings/settings.ts';
import type { DiskUse } from './io-forecast.ts';
import type { Scene } from './scene.ts';

/** All that is needed to predict any change to a target. */
export interface Study {
  subject: string;
  /** Targets that matched nothing. */
  problems: string[];
  /** Those of its first thread. */
  settings: ThreadSettings;
  scene: Scene;
  diskUse: DiskUse;
}
