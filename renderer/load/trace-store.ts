import { create } from 'zustand';
import type { ProcessRow } from '../../core/process.ts';
import type { Load } from '../../core/sample.ts';
import { type Moment, TRACE_MS, withMoment } from '../../core/share/trace.ts';

/** A change, as plots mark it. */
export interface Mark {
  began: number;
  ended: number;
  pids: ReadonlySet<number>;
}

export const useTrace = create<{ trace: Moment[]; marks: Mark[] }>(() => ({
  trace: [],
  marks: [],
}));

export function recordMoment(load: Load, processes: ReadonlyMap<number, ProcessRow>): void {
  const busy: ProcessRow[] = [];
  for (const row of processes.values())
    if (row.cpu > 0 || row.cpuWait || row.diskRate) busy.push(row);
  useTrace.setState(({ trace }) => ({ trace: withMoment(trace, performance.now(), load, busy) }));
}

export function recordMark(began: number, pids: readonly number[]): Mark {
  const mark = { began, ended: performance.now(), pids: new Set(pids) };
  useTrace.setState(({ marks }) => ({
    marks: [...marks.filter(({ ended }) => ended > began - TRACE_MS), mark],
  }));
  return mark;
}
