// A forecast in words: one plain sentence, and detail for who asks.
import type { FullChange } from '../settings/full-change.ts';
import { leverKeysOf } from '../settings/levers.ts';
import { POLICY_LABELS } from '../settings/policy.ts';
import { formatPercent } from '../table/quantities.ts';
import { listOf, printable } from '../text.ts';
import type { Competitor, Forecast } from './forecast.ts';
import { chainOf, type OwnGroup, type Scene } from './scene.ts';
import { NOTICEABLE } from './shares.ts';

function namesOf(processes: readonly { name: string }[]): string {
  return listOf([...new Set(processes.map(({ name }) => printable(name)))]);
}

/** "its session" or "its application". */
export function kindOf(group: Pick<OwnGroup, 'lever'> | undefined): string {
  if (!group) return 'group';
  return group.lever === 'groupNice' ? 'session' : 'application';
}

/** Who else a lever would touch, by name and PID. */
export function othersIn(groups: readonly OwnGroup[]): string {
  const names = groups.flatMap(({ others }) =>
    others.map(({ name, pid }) => `${printable(name)} (${pid})`),
  );
  const unlisted = groups.some(({ hasUnlisted }) => hasUnlisted)
    ? ['tasks that are not listed here']
    : [];
  return listOf([...names, ...unlisted], 6);
}

function whyNot(scene: Scene, { competitors, lever }: Forecast, change: FullChange): string {
  const realtime = competitors.filter((each) => each.realtime);
  const outside = competitors.filter(({ group }) => group !== null);
  if (realtime.length > 0 && lever === null)
    return `No priority helps against ${namesOf(realtime)}, which runs as real-time.`;
  if (leverKeysOf(change).length > 0 && outside.length === 0) {
    return `Its group's weight changes nothing against ${namesOf(competitors) || 'the others'}, in the same group; nice does.`;
  }
  if (lever === null) {
    const groups = listOf([...new Set(outside.map(({ group }) => printable(group ?? '')))]);
    return `This changes nothing against ${namesOf(outside) || 'the others'}: the CPU is divided further out, between its group and ${groups || 'theirs'}.`;
  }
  return `Nice alone does nothing here: it only counts within its own ${kindOf(scene.ownGroups[0])}, and its competition (${namesOf(outside) || 'other programs'}) is outside.`;
}

export function reasonFor(scene: Scene, result: Forecast, change: FullChange): string {
  const { competitors, ignoredUnder } = result;
  const where = (isInside: boolean): string =>
    namesOf(competitors.filter(({ group }) => (group === null) === isInside)) || 'others';
  switch (result.verdict) {
    case 'unknown':
      return `The effect cannot be predicted, because the scheduler ${printable(scene.schedExt ?? '')} (sched_ext) has rules of its own.`;
    case 'no-contention':
      return result.demand < NOTICEABLE
        ? 'It is hardly using the CPU now, so this only matters once it does, under load.'
        : 'Nothing is competing with it for the CPU now, so this only matters under load.';
    case 'effective':
      return competitors.length > 0
        ? `This counts against ${namesOf(competitors)}.`
        : 'This changes how much CPU it gets.';
    case 'limited':
      return `This counts against ${where(true)} in its own ${kindOf(scene.ownGroups[0])}, but not fully against ${where(false)} outside it.`;
    default:
      return ignoredUnder
        ? `Nice is ignored under the ${POLICY_LABELS[ignoredUnder.name]} policy; the Normal policy makes it count.`
        : whyNot(scene, result, change);
  }
}

function describeCompetitor({ name, pid, share, group, realtime }: Competitor): string {
  const place = group === null ? 'the same group' : printable(group);
  return `${printable(name)} (${pid}) gets ${formatPercent(share)}, ${realtime ? 'as real-time' : `in ${place}`}.`;
}

const COMPETITORS_SHOWN = 6;

export function detailsFor(scene: Scene, result: Forecast): string[] {
  const target = scene.threads.find(({ isTarget }) => isTarget);
  const chain = (target ? chainOf(target, scene.groups) : []).flatMap(
    (id) => scene.groups[id] ?? [],
  );
  const path = chain.map(
    ({ label, weight }) => `${printable(label)} (weight ${Math.round(weight / 10.24)})`,
  );
  return [
    path.length > 0
      ? `It is scheduled inside ${path.join(' › ')}, and nice ranks it only in there.`
      : 'It is in no scheduling group, so nice ranks it against everything.',
    ...chain.flatMap(({ label, quota }) =>
      quota ? `A quota holds ${printable(label)} to ${formatPercent(quota)} of a CPU.` : [],
    ),
    ...result.competitors.slice(0, COMPETITORS_SHOWN).map(describeCompetitor),
  ];
}

/** "50% → about 10%". */
export function shareText(
  { shareNow, shareAfter, verdict }: Forecast,
  isChanging: boolean,
): string {
  if (verdict === 'unknown') return 'unknown';
  return isChanging
    ? `${formatPercent(shareNow)} → about ${formatPercent(shareAfter)}`
    : formatPercent(shareNow);
}
