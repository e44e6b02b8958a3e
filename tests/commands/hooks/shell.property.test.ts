import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gitCalls } from '../../../src/commands/hooks/shell/git-calls.ts';
import { makeFolder } from '../../support/folder.ts';
import { fuzzed } from '../../support/fuzz.ts';

const PIECES = [...'ab é"\'`$\\(){}[]<>|&;#*?~=!-\n\t', 'git ', 'git push -f', '$(', '<<EOF', '&&', 'cd ', 'eval '];
const awkward = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join(''));

const quotings = [
  (text: string) => `'${text.replaceAll("'", `'\\''`)}'`,
  (text: string) => `"${text.replace(/["$`\\]/g, '\\$&')}"`,
  (text: string) => `$'${text.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n')}'`,
  (text: string) => `x${text.replaceAll('\n', '').replace(/\W/g, '\\$&')}`,
  (text: string) => `"$(cat <<'END'\n${text}\nEND\n)"`,
];
const word = fc.tuple(fc.constantFrom(...quotings), awkward).map(([quote, text]) => quote(text));
const command = fc
  .tuple(fc.constantFrom('git commit', 'A=1 git tag', 'true git push'), fc.array(word, { maxLength: 3 }))
  .map(([start, words]) => [start, ...words].join(' '));
const setting = fc.constantFrom(
  ['', ''],
  ['( ', ' )'],
  ['{ ', '; }'],
  ['if ', '; then :; fi'],
  ['true && ', ' # git log'],
);
const script = fc
  .array(fc.tuple(setting, command), { minLength: 1, maxLength: 4 })
  .map((parts) => parts.map(([[before, after], text]) => before + text + after).join('\n'));

// Before version 4, bash itself misreads here-documents inside substitutions.
const hasBash = spawnSync('bash', ['-c', '((BASH_VERSINFO >= 4))']).status === 0;

test.skipIf(!hasBash)('sees the same git calls, word for word, as bash makes', () => {
  const { dir } = makeFolder();
  const recorder = `git() { printf '%s\\0' "$@"; printf '\\1'; }\n`;
  fc.assert(
    fc.property(script, (line) => {
      const { stdout } = spawnSync('bash', ['-c', recorder + line], { cwd: dir, encoding: 'utf8' });
      const made = stdout
        .split('\x01')
        .slice(0, -1)
        .map((call) => call.split('\0').slice(0, -1));
      expect(gitCalls(line, dir).map(({ subcommand, args }) => [subcommand, ...args])).toEqual(made);
    }),
    fuzzed(200),
  );
});

test('reads any text without failing, and finds git only where it is named', () => {
  fc.assert(
    fc.property(fc.array(awkward, { maxLength: 8 }), (parts) => {
      const line = parts.join('');
      expect(gitCalls(line, '/shop').length).toBeLessThanOrEqual(line.split('git').length - 1);
    }),
    fuzzed(2000),
  );
});
