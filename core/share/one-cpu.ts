import { groupBy } from '../collections.ts';
import { allocate, type Claim } from './allocate.ts';

/**
 * Sharing out treats CPU time as a liquid, but a thread stands in one queue at a time. Where each
 * of its CPUs has rivals pinned to it, it gets no more than the best of those queues would give.
 */
export function onOneCpuAtATime(claims: readonly Claim[], realtimeShare: number): Claim[] {
  const pinned = groupBy(
    claims.filter(({ cpus }) => cpus.length === 1),
    ({ cpus }) => cpus[0],
  );
  const sizesOf = (among: readonly Claim[]): Map<string, unknown[]> =>
    groupBy(
      among.flatMap(({ chain }) => chain),
      ({ id }) => id,
    );
  const sizes = sizesOf(claims);

  const shareOn = (cpu: number, claim: Claim): number => {
    const queue = [{ ...claim, cpus: [cpu] }, ...(pinned.get(cpu) ?? [])];
    const here = sizesOf(queue);
    // A group's weight is spread over the CPUs that its threads are on.
    const local = queue.map((each) => ({
      ...each,
      chain: each.chain.map(({ id, weight }) => ({
        id,
        weight: (weight * (here.get(id)?.length ?? 1)) / (sizes.get(id)?.length ?? 1),
      })),
    }));
    return allocate(local, [], realtimeShare)[0] ?? 0;
  };

  return claims.map((claim) =>
    claim.cpus.length > 1 && claim.cpus.every((cpu) => pinned.has(cpu))
      ? { ...claim, demand: Math.max(...claim.cpus.map((cpu) => shareOn(cpu, claim))) }
      : claim,
  );
}
