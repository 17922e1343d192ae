import type { LeverChange } from '../settings/levers.ts';
import { printable, signed } from '../text.ts';
import { CAP_DAC_OVERRIDE } from './capabilities.ts';
import { describeNiceLimit, isCapable, lowestNiceUnder } from './rules.ts';
import { type Caller, needsAdmin, type Obstacle } from './situation.ts';

export interface LeverSituation {
  caller: Caller;
  /** The caller's own RLIMIT_NICE: for an autogroup, the kernel does not look at the target's. */
  niceLimit: number;
  /** Who owns the autogroup's file, or whose systemd manages the unit. Null is the system's. */
  owner: { uid: number; name: string } | null;
}

export function leverObstacle(
  { groupNice }: LeverChange,
  { caller, niceLimit, owner }: LeverSituation,
): Obstacle | null {
  const isOwn = owner?.uid === caller.euid;
  const whose = owner ? printable(owner.name) : 'the system';
  if (groupNice === undefined) {
    return isOwn || caller.euid === 0
      ? null
      : needsAdmin(`Its unit belongs to ${whose}, so changing its weight takes an administrator.`);
  }
  if (!isOwn && (caller.effective & CAP_DAC_OVERRIDE) === 0n) {
    return needsAdmin(`Its session can only be changed by ${whose} or an administrator.`, 'EACCES');
  }
  if (groupNice < Math.min(0, lowestNiceUnder(niceLimit)) && !isCapable(caller)) {
    const limit = describeNiceLimit(niceLimit).replace('its', 'your');
    return needsAdmin(
      `Raising a session to nice ${signed(groupNice)} takes an administrator (CAP_SYS_NICE): ${limit}.`,
    );
  }
  return null;
}
