import { CPU_COUNT_MAX } from '../../core/settings/cpu-list.ts';
import { type Answer, answerOf, errnoOf, nonZero, syscallWith } from '../libc.ts';

const mask = new Uint8Array(CPU_COUNT_MAX / 8);

export function getAffinity(tid: number): Answer<number[]> {
  // The raw call returns how many bytes of the mask it filled.
  return answerOf(syscallWith('sched_getaffinity', nonZero(tid), mask.length, mask), (bytes) => {
    const cpus: number[] = [];
    for (let byte = 0; byte < bytes; byte++) {
      for (let bits = mask[byte] ?? 0, cpu = byte * 8; bits !== 0; bits >>= 1, cpu++) {
        if (bits & 1) cpus.push(cpu);
      }
    }
    return cpus;
  });
}

export function setAffinity(tid: number, cpus: readonly number[]): string | null {
  mask.fill(0);
  for (const cpu of cpus) mask[cpu >> 3] = (mask[cpu >> 3] ?? 0) | (1 << (cpu & 7));
  return errnoOf(syscallWith('sched_setaffinity', nonZero(tid), mask.length, mask));
}
