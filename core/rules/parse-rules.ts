import { parse, TomlError } from 'smol-toml';
import { messageOf, printable, quoted } from '../text.ts';
import { type Block, findBlocks, lineOfKey } from './layout.ts';
import { readRule, type RuleTable, unknownKeyMessage } from './read-rule.ts';
import { type RuleDraft, RULES_MAX, RULES_VERSION } from './rule.ts';

export interface LineProblem {
  line: number | null;
  message: string;
}

export interface RulesText {
  rules: (RuleDraft & { line: number; index: number })[];
  problems: LineProblem[];
  /** The tables as TOML gave them, bad ones too. */
  tables: unknown[];
  /** Null where the rules are written as one inline array. */
  blocks: Block[] | null;
}

export type ParsedRules = { ok: true; value: RulesText } | { ok: false; problem: LineProblem };

const refused = (line: number | null, message: string): ParsedRules => ({
  ok: false,
  problem: { line, message },
});

/** TOML only knows `true`, but people write `True`. */
export function withPlainBooleans(text: string): string {
  return text.replace(
    /^([ \t]*(?:enabled|effective|reset-on-fork)[ \t]*=[ \t]*)([a-z]{4,5})\b/gim,
    (all, start: string, word: string) =>
      /^(true|false)$/i.test(word) ? start + word.toLowerCase() : all,
  );
}

function syntaxProblem(error: unknown, lines: readonly string[]): ParsedRules {
  if (!(error instanceof TomlError))
    return refused(null, `This is not TOML: ${printable(messageOf(error))}.`);
  const cause = printable(error.message.split('\n', 1)[0] ?? '').replace(
    'Invalid TOML document: ',
    '',
  );
  const line = lines[error.line - 1] ?? '';
  const hint = /[“”‘’\u00a0]/.test(line) ? ' It has a curly quote or a no-break space.' : '';
  return refused(error.line, `This is not TOML (${cause}): ${quoted(line.trim())}.${hint}`);
}

/** `text` has plain line feeds. A bad rule is left out; only a fault of the whole file refuses it. */
export function parseRules(text: string, onlineCpus: readonly number[]): ParsedRules {
  const tooMany = refused(null, `There may be at most ${RULES_MAX} rules.`);
  if (text.split('[[rule]]', RULES_MAX + 2).length > RULES_MAX + 1) return tooMany;
  const lines = text.split('\n');
  let document: RuleTable;
  try {
    document = parse(withPlainBooleans(text));
  } catch (error) {
    return syntaxProblem(error, lines);
  }
  const topLine = (key: string): number => lineOfKey(lines, key, 0, lines.length) + 1;
  const { version = RULES_VERSION, rule: tables = [], ...unknown } = document;
  const number = typeof version === 'string' || typeof version === 'number' ? Number(version) : NaN;
  if (number > RULES_VERSION)
    return refused(
      topLine('version'),
      `It has format version ${number}, from a newer Nicety. This one reads version ${RULES_VERSION}.`,
    );
  if (number !== RULES_VERSION)
    return refused(topLine('version'), `version must be ${RULES_VERSION}.`);
  if (!Array.isArray(tables))
    return refused(topLine('rule'), 'Each rule starts with [[rule]], in double brackets.');
  if (tables.length > RULES_MAX) return tooMany;

  const found = findBlocks(text);
  const blocks = found.length === tables.length ? found : null;
  const result: RulesText = {
    rules: [],
    problems: Object.keys(unknown)
      .slice(0, 20)
      .map((key) => ({ line: topLine(key), message: unknownKeyMessage(key, ['version', 'rule']) })),
    tables,
    blocks,
  };
  const inline = blocks ? 0 : topLine('rule') - 1;
  for (const [index, table] of result.tables.entries()) {
    const { header, end } = blocks?.[index] ?? { header: inline, end: inline };
    const read = readRule(table, onlineCpus);
    if (read.ok) result.rules.push({ ...read.value, line: header + 1, index });
    else {
      const line = read.key ? lineOfKey(lines, read.key, header, end) : header;
      result.problems.push({ line: line + 1, message: read.error });
    }
  }
  return { ok: true, value: result };
}
