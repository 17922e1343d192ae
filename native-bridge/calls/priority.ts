// Nice and I/O priority: the two settings that the kernel can address by group and by user.
import { hasLevels, IO_LEVEL_MAX, type IoClass, type IoPriority } from '../../core/settings/io.ts';
import { NICE_MAX, NICE_MIN } from '../../core/settings/nice.ts';
import { type Answer, answerOf, errnoOf, nonZero, syscall } from '../libc.ts';

/** The kernel calls the first one "process", but it reaches a single thread. */
export type Selector = 'thread' | 'pgrp' | 'user';

const PRIO_WHICH: Record<Selector, number> = { thread: 0, pgrp: 1, user: 2 };
const IOPRIO_WHO: Record<Selector, number> = { thread: 1, pgrp: 2, user: 3 };

const IO_CLASSES: readonly IoClass[] = ['none', 'rt', 'be', 'idle'];
const IO_CLASS_SHIFT = 13;
const IO_LEVEL_MASK = 0b111;

function inRange(value: number, min: number, max: number): boolean {
  return Number.isInteger(value) && value >= min && value <= max;
}

/** For a group, the most favourable nice among its threads. */
export function getNice(selector: Selector, id: number): Answer<number> {
  // The raw call returns 20 − nice, so −1 is always an error and never a value.
  return answerOf(syscall('getpriority', PRIO_WHICH[selector], nonZero(id)), (raw) => 20 - raw);
}

export function setNice(selector: Selector, id: number, nice: number): string | null {
  // The kernel would clamp it without a word.
  if (!inRange(nice, NICE_MIN, NICE_MAX)) return 'EINVAL';
  return errnoOf(syscall('setpriority', PRIO_WHICH[selector], nonZero(id), nice));
}

/** Drops the hint bits, and the meaningless level that old kernels report with class none. */
export function decodeIoPriority(raw: number): IoPriority {
  const ioClass = IO_CLASSES[raw >> IO_CLASS_SHIFT] ?? 'none';
  return { class: ioClass, level: hasLevels(ioClass) ? raw & IO_LEVEL_MASK : 0 };
}

export function getIoPriority(selector: Selector, id: number): Answer<IoPriority> {
  return answerOf(syscall('ioprio_get', IOPRIO_WHO[selector], nonZero(id)), decodeIoPriority);
}

export function setIoPriority(selector: Selector, id: number, io: IoPriority): string | null {
  // The kernel would take level 8 as a hint.
  if (!inRange(io.level, 0, IO_LEVEL_MAX)) return 'EINVAL';
  const raw = (IO_CLASSES.indexOf(io.class) << IO_CLASS_SHIFT) | io.level;
  return errnoOf(syscall('ioprio_set', IOPRIO_WHO[selector], nonZero(id), raw));
}
