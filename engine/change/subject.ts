import type { Target } from '../../core/change/target.ts';
import { sumOf } from '../../core/collections.ts';
import { countOf, printable, processCount } from '../../core/text.ts';
import { userName } from '../../native-bridge/accounts.ts';
import type { ResolvedProcess } from './resolve.ts';

function describeTarget(target: Target, name: string | undefined): string {
  switch (target.kind) {
    case 'process':
      return name ?? `Process ${target.id}`;
    case 'thread':
      return name ? `Thread ${target.id} of ${name}` : `Thread ${target.id}`;
    case 'tree':
      return `${name ?? `Process ${target.id}`} and its descendants`;
    case 'pgrp':
      return name ? `${name}, group ${target.id}` : `Process group ${target.id}`;
    case 'session':
      return name ? `${name}, session ${target.id}` : `Session ${target.id}`;
    case 'user':
      return `All processes of ${userName(target.id)}`;
    default:
      return target.name;
  }
}

/** What a result or a history entry calls the thing that was changed. Safe to print. */
export function subjectOf(
  targets: readonly Target[],
  processes: readonly ResolvedProcess[],
): string {
  const [target] = targets;
  if (target && targets.length === 1) {
    const named = processes.find(({ pid }) => 'id' in target && pid === target.id) ?? processes[0];
    return printable(describeTarget(target, named?.name));
  }
  if (processes.length === 0) return 'The selection';
  return processes.some(({ whole }) => whole)
    ? processCount(processes.length)
    : countOf(
        sumOf(processes, ({ threads }) => threads.length),
        'thread',
      );
}
