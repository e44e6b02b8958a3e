import fc from 'fast-check';
import { expect, test } from 'vitest';
import { accepts, isNewer, isSpecifier } from '../../src/addons/versions.ts';
import { fuzzed } from '../support/fuzz.ts';

test.for([
  ['>=0.2.0,<2.0.0', true],
  [' >= 0.8.10.dev0 , ', true],
  ['==1.*', true],
  ['==1.0.0.0.*', true],
  ['~=1.0', true],
  ['>1.0.0rc1', true],
  ['<1.0.0.post1', true],
  ['===1.0.0', true],
  ['===1.0', false],
  ['~=0.9', false],
  ['!=1.0', false],
  ['>=0.13.0,<1.0.0', false],
])('Specyard, as Spec Kit 1.0.0, answers %s with %s', ([specifier, expected]) => {
  expect([isSpecifier(specifier), accepts(specifier)]).toEqual([true, expected]);
});

test.for(['1.0.0', '^1.0', '~1.0', '*', '', '>=1 <2', '>=1.*', '~=1', '==1.0a1.*', '>=1 || >=2'])(
  '%j is no specifier',
  (text) => {
    expect([isSpecifier(text), accepts(text)]).toEqual([false, false]);
  },
);

const numbers = fc.array(fc.nat(2), { minLength: 1, maxLength: 4 });
/** In ascending order, around the final release. */
const SUFFIXES = ['.dev0', 'a1', 'b2', 'rc1', '', '.post1'];
const padded = (release) => [...release, 0, 0, 0].slice(0, 4);
const rank = (release, suffix = '') => [...padded(release), SUFFIXES.indexOf(suffix)].join('');
const startsWith = (release, prefix) => prefix.every((number, index) => padded(release)[index] === number);

const MEANINGS = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const clause = fc.oneof(
  fc
    .tuple(fc.constantFrom(...Object.keys(MEANINGS)), numbers, fc.constantFrom(...SUFFIXES))
    .map(([operator, bound, suffix]) => ({
      text: operator + bound.join('.') + suffix,
      holds: (release) => MEANINGS[operator](rank(release), rank(bound, suffix)),
    })),
  fc.tuple(fc.boolean(), numbers).map(([equal, prefix]) => ({
    text: `${equal ? '==' : '!='}${prefix.join('.')}.*`,
    holds: (release) => startsWith(release, prefix) === equal,
  })),
  numbers
    .filter((bound) => bound.length > 1)
    .map((bound) => ({
      text: `~=${bound.join('.')}`,
      holds: (release) => rank(release) >= rank(bound) && startsWith(release, bound.slice(0, -1)),
    })),
);

test('a specifier holds exactly when each of its clauses does', () => {
  fc.assert(
    fc.property(numbers, fc.array(clause, { minLength: 1, maxLength: 3 }), (release, clauses) => {
      const specifier = clauses.map(({ text }) => text).join(', ');
      expect(accepts(specifier, release.join('.'))).toBe(clauses.every(({ holds }) => holds(release)));
    }),
    fuzzed(1000),
  );
});

test('no text makes the checks throw, and nothing is newer than itself', () => {
  const unit = fc.constantFrom(...'0123.*,<>=!~+-_ v'.split(''), 'rc', 'dev', 'post', '>=', '==', '\n');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 10 }), (text) => {
      for (const specifier of [text, `>${text}`, `==${text}`, `~=${text}`, `===${text}`]) {
        if (accepts(specifier)) expect(isSpecifier(specifier)).toBe(true);
      }
      expect(isNewer(text, text)).toBe(false);
    }),
    fuzzed(1000),
  );
});
