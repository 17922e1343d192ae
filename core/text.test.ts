import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printable, printableJson } from './text.ts';

const nasty = fc.string({
  unit: fc.constantFrom(
    'a',
    '日',
    '\n',
    '\x1b',
    '\x7f',
    '\u009b',
    '\u202e',
    '\u2066',
    '\u2028',
    '"',
    '\\',
  ),
});

test('printable text holds nothing that moves a cursor or turns a line around', () => {
  fc.assert(fc.property(nasty, (text) => /^[ -~日]*$/.test(printable(text))));
  expect(printable('a\nb\u202ec\x1b[2J')).toBe('a\\nb\\u202ec\\u001b[2J');
});

test('printable JSON is safe on a terminal and still means the same', () => {
  fc.assert(
    fc.property(nasty, (text) => {
      const json = printableJson({ text });
      expect(json).toMatch(/^[ -~日\n]*$/);
      expect(JSON.parse(json)).toEqual({ text });
    }),
  );
});
