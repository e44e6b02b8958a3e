import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { gitCalls, readArguments } from '../../../src/commands/hooks/shell/git-calls.ts';

const HERE = resolve('/shop');
const calls = (line: string) => gitCalls(line, HERE).map(({ subcommand, args }) => [subcommand, ...args]);
const folders = (line: string) => gitCalls(line, HERE).map(({ cwd }) => cwd);

test.each([
  'npm test && git push -f',
  'false || git push -f; echo done',
  'git push -f 2>&1 | tail -5',
  'if true; then\n  git push -f\nfi',
  'for i in 1 2; do git push -f; done',
  '(git push -f) &',
  'out=$(git push -f)',
  'echo "`git push -f`"',
  'HUSKY=0 env -u CI LANG=C git push -f',
  'sudo -u dev timeout -k 5 30 /usr/bin/git push -f',
  'command git --no-pager -c core.pager=cat push -f',
  `"git" 'push' \\\n  -f`,
  `bash -lc 'cd . && git push -f'`,
  `eval "git push -f"`,
  'sh <<EOF\ngit push -f\nEOF',
])('finds the git call in %j', (line) => {
  expect(calls(line)).toEqual([['push', '-f']]);
});

test.each([
  'echo "git push -f"',
  "grep -r 'git commit -m x' docs",
  'ls # && git push -f',
  "cat > notes.md <<'EOF'\ngit push -f\n$(git push -f)\nEOF",
  'command -v git',
  'legit push -f',
])('takes %j for text', (line) => {
  expect(calls(line)).toEqual([]);
});

test('reads a message from a here-document inside a substitution', () => {
  const line = `git commit -m "$(cat <<'EOF'\nfix: it's "done" (really) && $HOME\n\n1) git push -f\nEOF\n)" && git status`;
  expect(calls(line)).toEqual([['commit', '-m', `fix: it's "done" (really) && $HOME\n\n1) git push -f`], ['status']]);
});

test.each([
  ['git commit -F - <<-EOF\n\tfix: costs \\$5\n\tEOF', 'fix: costs $5\n'],
  ['git commit -F - <<< "fix: a"', 'fix: a\n'],
  ['echo "fix: a" | git commit -F -', 'fix: a\n'],
  ['git commit -F - <<EOF\nfix: $what\nEOF', undefined],
])('knows what %j feeds to git', (line, input) => {
  expect(gitCalls(line, HERE).map((call) => call.input)).toEqual([input]);
});

test('does not guess what a variable, a pattern or another program gives', () => {
  expect(calls('git commit -m "$MESSAGE" *.ts -m "$(date)"')).toEqual([
    ['commit', '-m', undefined, undefined, '-m', undefined],
  ]);
});

test('follows cd and -C, but not out of a subshell', () => {
  expect(folders('(cd a && git log); git -C b -C c log; cd d; git log; cd ~/e && git log')).toEqual([
    join(HERE, 'a'),
    join(HERE, 'b', 'c'),
    join(HERE, 'd'),
    join(homedir(), 'e'),
  ]);
  expect(folders('GIT_DIR=x git log; git --git-dir=x log; cd "$there" && git log')).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test('splits options as git does', () => {
  expect(readArguments(['-am', '-x', 'a.ts', '-mtwo', '--message=a=b', '-Sme', '--', '-m'], ['-m'], ['-S'])).toEqual({
    options: [
      { name: '-a' },
      { name: '-m', value: '-x' },
      { name: '-m', value: 'two' },
      { name: '--message', value: 'a=b' },
      { name: '-S', value: 'me' },
    ],
    operands: ['a.ts'],
    paths: ['-m'],
  });
});

test.each([
  ['subshells', `${'( '.repeat(20_000)}git log${' )'.repeat(20_000)}`],
  ['substitutions', `${'echo "$('.repeat(5000)}git log${')"'.repeat(5000)}`],
  ['eval', `${'eval '.repeat(20_000)}git log`],
])('gives up on endless nesting of %s and reads the rest', (_kind, nested) => {
  expect(calls(`git status; ${nested}`)).toEqual([['status']]);
});
