import * as z from 'zod/mini';
import { changeTextSchema, pidSchema, targetSchema, ticksSchema } from '../change/schemas.ts';
import { invalid, type Parsed, valid } from '../parsed.ts';
import { LEVER_KEYS } from '../settings/levers.ts';
import { keysOf } from '../settings/settings.ts';
import {
  HISTORY_VERSION,
  type HistoryEntry,
  type HistoryItem,
  type HistoryRecord,
  type RecordedProcess,
} from './entry.ts';

const recordSchema: z.ZodMiniType<HistoryRecord> = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('change'),
    version: z.literal(HISTORY_VERSION),
    time: z.int().check(z.gte(0), z.lte(8.64e15)),
    boot: z.string(),
    ticks: ticksSchema,
    source: z.enum(['window', 'command', 'rule']),
    subject: z.string(),
    description: z.string(),
    targets: z.array(targetSchema),
    change: changeTextSchema,
  }),
  z.object({
    type: z.literal('before'),
    processes: z.array(
      z.object({
        pid: pidSchema,
        start: ticksSchema,
        name: z.string(),
        whole: z.boolean(),
        threads: z.array(
          z.object({ tid: pidSchema, start: ticksSchema, before: changeTextSchema }),
        ),
      }),
    ),
  }),
  z.object({
    type: z.literal('after'),
    threads: z.array(z.object({ tid: pidSchema, values: changeTextSchema })),
  }),
  z.object({
    type: z.literal('levers'),
    levers: z.array(
      z.object({
        key: z.enum(LEVER_KEYS),
        group: z.string(),
        pid: pidSchema,
        name: z.string(),
        before: z.string(),
        after: z.string(),
      }),
    ),
  }),
  z.object({
    type: z.literal('undo'),
    time: z.number(),
    state: z.enum(['undone', 'reverted', 'passed', 'blocked']),
  }),
]);

const versionSchema = z.object({ version: z.number() });

function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return null;
  }
}

/**
 * Reads one entry's file. A torn line is passed over: old values are written in full before any
 * call is made, so a torn one describes changes that never happened.
 */
export function parseEntry(id: string, text: string): Parsed<HistoryEntry> {
  const lines = text.split('\n').map((line) => parseLine(line.trim()));
  const version = versionSchema.safeParse(lines.find(Boolean)).data?.version ?? 0;
  if (version > HISTORY_VERSION) {
    return invalid(`it has format version ${version}, from a newer Nicety`);
  }
  const [header, ...records] = lines.flatMap((line) => recordSchema.safeParse(line).data ?? []);
  if (header?.type !== 'change') return invalid('its first record is damaged');

  const { type: _type, version: _version, ...change } = header;
  const entry: HistoryEntry = { ...change, id, processes: [], levers: [], after: null, undo: null };
  const processes = new Map<string, RecordedProcess>();
  for (const record of records) {
    if (record.type === 'undo') entry.undo = record.state;
    if (record.type === 'levers') entry.levers = record.levers;
    if (record.type === 'after') {
      entry.after = new Map(record.threads.map(({ tid, values }) => [tid, values]));
    }
    if (record.type !== 'before') continue;
    for (const process of record.processes) {
      const key = `${process.pid}:${process.start}`;
      const earlier = processes.get(key)?.threads ?? [];
      processes.set(key, { ...process, threads: [...earlier, ...process.threads] });
    }
  }
  return valid({ ...entry, processes: [...processes.values()] });
}

function stateOf(entry: HistoryEntry, boot: string): HistoryItem['state'] {
  if (entry.undo === 'undone' || entry.undo === 'reverted') return entry.undo;
  if (entry.boot !== boot) return 'earlier-boot';
  if (entry.undo) return 'not-fully-undone';
  return entry.after ? 'applied' : 'interrupted';
}

export function itemOf(entry: HistoryEntry, boot: string): HistoryItem {
  const { id, time, source, subject, description, change } = entry;
  const changed = entry.processes
    .flatMap((process) => process.threads)
    .filter(({ tid, before }) => {
      const after = entry.after?.get(tid) ?? change;
      return keysOf(before).some((key) => before[key] !== after[key]);
    });
  return {
    id,
    time,
    source,
    subject,
    description,
    change,
    threads: changed.length,
    groups: entry.levers.length,
    pids: [...new Set([...entry.processes, ...entry.levers].map(({ pid }) => pid))],
    state: stateOf(entry, boot),
  };
}
