import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { sumOf } from '../../core/collections.ts';
import { invalid, valid, type Parsed } from '../../core/parsed.ts';
import {
  convertAnanicy,
  type Conversion,
  type ImportNote,
  type SourceFile,
} from '../../core/rules/ananicy.ts';
import { formatRulesFile } from '../../core/rules/format-rule.ts';
import { parseRules } from '../../core/rules/parse-rules.ts';
import { RULES_MAX, type Scope } from '../../core/rules/rule.ts';
import type { ImportSummary } from '../../core/rules/views.ts';
import { printable } from '../../core/text.ts';
import { readOnlineCpus } from '../../native-bridge/cpus.ts';
import { listDirectory } from '../../native-bridge/kernel-file.ts';
import { causeOf } from '../file-errors.ts';
import { decodeText, readLimited } from '../text-file.ts';
import { EXTRA_DIRECTORY, rulesDirectory } from './places.ts';
import { privilegeJudge } from './preview.ts';
import { rewriteRuleFile, type SaveOptions } from './save.ts';

const MARK = 'Imported from ananicy. Importing again replaces this file.';
const ENTRIES_MAX = 20_000;
const BYTES_MAX = 32 << 20;
const LEVELS_UP_MAX = 4;
const ENDING = /\.(rules|types|cgroups)$/;

function filesUnder(root: string): string[] {
  const [files, visited] = [[] as string[], new Set<string>()];
  let entries = 0;
  const visit = (directory: string): void => {
    if (visited.has(realpathSync(directory))) return;
    visited.add(realpathSync(directory));
    for (const name of readdirSync(directory).toSorted()) {
      if (++entries > ENTRIES_MAX) throw new Error(`it holds more than ${ENTRIES_MAX} files`);
      const path = join(directory, name);
      if (name.startsWith('.')) continue;
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) visit(path);
      else if (ENDING.test(name)) files.push(path);
    }
  };
  visit(root);
  return files;
}

/** A part of a rule set takes its types from further up. */
function typesAbove(path: string): string[] {
  for (
    let [directory, level] = [dirname(path), 0];
    level < LEVELS_UP_MAX;
    directory = dirname(directory), level++
  ) {
    const names = listDirectory(directory).filter((name) => name.endsWith('.types'));
    if (names.length > 0) return names.toSorted().map((name) => join(directory, name));
  }
  return [];
}

function convert(path: string): Conversion {
  const own = statSync(path).isDirectory() ? filesUnder(path) : [path];
  if (!own.some((file) => file.endsWith('.rules'))) throw new Error('there is no .rules file');
  const paths = own.some((file) => file.endsWith('.types')) ? own : [...typesAbove(path), ...own];
  if (sumOf(paths, (file) => statSync(file, { throwIfNoEntry: false })?.size ?? 0) > BYTES_MAX)
    throw new Error(`it is larger than the limit of ${BYTES_MAX >> 20} MiB`);
  const unread: ImportNote[] = [];
  const files = paths.flatMap((file): SourceFile | [] => {
    try {
      const bytes = readLimited(file, BYTES_MAX);
      if (!bytes) throw new Error('it is a link to nothing');
      return { file, text: decodeText(bytes).text };
    } catch (error) {
      unread.push({ file, line: 1, reason: `The file is not read: ${causeOf(error)}.` });
      return [];
    }
  });
  if (sumOf(files, ({ text }) => text.split('{', RULES_MAX + 2).length - 1) > RULES_MAX)
    throw new Error(`it holds more than the limit of ${RULES_MAX} rules`);
  const conversion = convertAnanicy(files, readOnlineCpus());
  return { ...conversion, skipped: [...unread, ...conversion.skipped] };
}

function fileFor(source: string, scope: Scope): string {
  const words = basename(source)
    .replace(ENDING, '')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u);
  const name = [...new Set(['ananicy', ...words.filter(Boolean)])].join('-').slice(0, 60);
  return join(rulesDirectory(scope), EXTRA_DIRECTORY, `${name}.toml`);
}

/** With `options` null, it only says what it would do. Throws a whole sentence. */
export async function importAnanicy(
  path: string,
  scope: Scope,
  options: SaveOptions | null,
): Promise<ImportSummary> {
  const source = resolve(path);
  let conversion: Conversion;
  try {
    conversion = convert(source);
  } catch (error) {
    throw new Error(`${printable(source)} cannot be imported: ${causeOf(error)}.`, {
      cause: error,
    });
  }
  const { rules: drafts, ...notes } = conversion;
  const file = fileFor(source, scope);
  const summary = {
    imported: drafts.length,
    ...notes,
    needPrivilege: drafts.filter(privilegeJudge()).length,
    file,
    replacesFile: existsSync(file),
  };
  const rewrite = (old: string): Parsed<string> => {
    if (old !== '' && !old.includes(MARK))
      return invalid('It did not come from an import. Rename it first.');
    if (!parseRules(old, readOnlineCpus()).ok)
      return invalid('It has an edit that does not parse. Mend or delete it first.');
    return valid(formatRulesFile([MARK, `Source: ${source}`], drafts));
  };
  if (options && drafts.length > 0) await rewriteRuleFile(scope, file, rewrite, options);
  return summary;
}
