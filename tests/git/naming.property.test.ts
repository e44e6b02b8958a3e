import fc from 'fast-check';
import { expect, test } from 'vitest';
import { branchNameProblem, buildBranchName } from '../../src/git/branches/names.ts';
import { buildMessage, messageProblems } from '../../src/git/commits/message.ts';
import { type Config, configKeys, settings } from '../../src/project/config/settings.ts';
import { fuzzed } from '../support/fuzz.ts';

const defaults = Object.fromEntries(configKeys.map((key) => [key, settings[key].fallback])) as Config;
const words = fc
  .string({
    unit: fc.constantFrom(
      'add',
      'DarkMode',
      'é',
      '导出',
      '😀',
      ' ',
      ' ',
      '\n',
      '(',
      ')',
      '!',
      ':',
      '..',
      '$&',
      '{{type}}',
      '-',
      '_',
      '7',
    ),
    maxLength: 60,
  })
  .map((text) => `x${text}`);

test('a branch name built from any words passes the check that hooks apply', () => {
  const config = fc.record({
    'branch.pattern': fc.constantFrom(
      '{{type}}/{{description}}',
      '{{type}}/{{scope}}/{{description}}',
      'me/{{description}}',
    ),
    'branch.descriptionCase': fc.constantFrom('kebab', 'snake', 'camel'),
    'branch.descriptionSeparator': fc.constantFrom('-', '_', '.'),
    'branch.maxLength': fc.integer({ min: 12, max: 80 }),
  });
  const property = fc.property(config, words, fc.constantFrom('', 'ui'), (own, description, scope) => {
    const name = buildBranchName({ ...defaults, ...own }, { type: 'feat', scope, description });
    expect(branchNameProblem({ ...defaults, ...own }, name)).toBeUndefined();
  });
  fc.assert(property, fuzzed(500));
});

test('a message made to fit passes the check that hooks apply, and ends with its trailers', () => {
  const config = fc.record({
    'commit.maxSubjectLength': fc.integer({ min: 20, max: 80 }),
    'commit.types': fc.constantFrom(['feat'], ['fix']),
    'commit.scopeRequired': fc.boolean(),
    'commit.body.required': fc.boolean(),
  });
  const parts = fc.record(
    { description: words, scope: words, body: words, breaking: fc.boolean() },
    { requiredKeys: ['description'] },
  );
  const property = fc.property(config, parts, (own, given) => {
    const message = buildMessage(
      { ...defaults, ...own },
      { ...given, type: 'feat', fit: true, trailers: { Task: 'T001' } },
    );
    expect(messageProblems({ ...defaults, ...own }, message)).toEqual([]);
    expect(message).toMatch(/\n\nTask: T001\n$/);
  });
  fc.assert(property, fuzzed(500));
});
