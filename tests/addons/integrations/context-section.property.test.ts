import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  hasMarker,
  DEFAULT_MARKERS as MARKERS,
  sectionOf,
  withoutSection,
  withSection,
} from '../../../src/addons/integrations/context-section.ts';
import { fuzzed } from '../../support/fuzz.ts';

const { start, end } = MARKERS;
const eol = fc.constantFrom('\n', '\r\n');
const prose = fc.oneof(
  fc.constantFrom('', '# Rules', '```', '````md', '~~~', `See ${start} and ${end}.`, 'año $& \\1', ' \t'),
  fc.string({ maxLength: 8 }),
);
const textOf = (line) =>
  fc.tuple(fc.array(fc.tuple(line, eol), { maxLength: 12 }), line).map(([lines, last]) => lines.flat().join('') + last);
const anyText = textOf(fc.oneof(prose, fc.constantFrom(start, end, `  ${start} `)));

/** Whether `after` is `before` with text put in at one place. */
function isInsertion(before, after) {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  return after.length >= before.length && after.endsWith(before.slice(same));
}

test('writing the section changes nothing but what stands between a pair of markers', () => {
  fc.assert(
    fc.property(anyText, eol, (text, lineEnd) => {
      const written = withSection(text, ['OURS'], MARKERS, lineEnd);
      const [old, body] = [sectionOf(text, MARKERS), `${lineEnd}OURS${lineEnd}`];
      expect(sectionOf(written, MARKERS)).toBe(body);
      if (old === undefined) expect(isInsertion(text, written)).toBe(true);
      else expect(written.replace(body, () => old)).toBe(text);
    }),
    fuzzed(1000),
  );
});

test('a second write replaces only the first', () => {
  fc.assert(
    fc.property(anyText, eol, (text, lineEnd) => {
      const again = withSection(withSection(text, ['first'], MARKERS, lineEnd), ['second'], MARKERS, lineEnd);
      expect(again).toBe(withSection(text, ['second'], MARKERS, lineEnd));
    }),
    fuzzed(1000),
  );
});

test('taking an appended section out again restores the text', () => {
  fc.assert(
    fc.property(anyText, eol, (text, lineEnd) => {
      fc.pre(!hasMarker(text, MARKERS));
      expect(withoutSection(withSection(text, ['OURS'], MARKERS, lineEnd), MARKERS, lineEnd)).toBe(text);
    }),
    fuzzed(300),
  );
});
