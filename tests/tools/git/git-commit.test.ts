import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configure, diverge, installHook, makeMess, open, stateOf } from './scenes.ts';

const FEAT = { type: 'feat', description: 'add tags' };

test('commits what is staged, or named paths, or everything', async () => {
  const { repo, client } = await open();
  const committed = () => repo.git('-c', 'core.quotePath=false', 'show', '--format=', '--name-only');
  expect(await client.error('git_commit', FEAT)).toMatch(/^nothing_to_commit: Nothing has changed/);
  makeMess(repo);

  const made = await client.call('git_commit', { ...FEAT, scope: 'ui', paths: ['notes'] });
  expect(made).toMatchObject({ commit: repo.git('rev-parse', 'HEAD'), subject: 'feat(ui): add tags', remaining: 2 });
  expect([committed(), repo.git('status', '--porcelain')]).toEqual(['notes/año.md', 'MM README.md\nA  "new file.txt"']);

  await client.call('git_commit', FEAT);
  expect([committed(), repo.git('show', 'HEAD:README.md')]).toEqual(['README.md\nnew file.txt', 'staged']);
  expect(await client.error('git_commit', FEAT)).toMatch(/Nothing is staged.*README\.md/);

  rmSync(repo.path('notes'), { recursive: true });
  repo.write({ notes: 'now a file' });
  await client.call('git_commit', { ...FEAT, all: true });
  expect([repo.git('status', '--porcelain'), repo.git('show', 'HEAD:notes')]).toEqual(['', 'now a file']);
});

test('paths are names, not patterns or options, and a wrong one commits nothing', async () => {
  const { repo, client } = await open({ '.gitignore': '*.log\n', 'old.txt': 'old' });
  repo.write({ 'app/[id].ts': '', 'app/i.ts': '', '-rf': '', ':top': '', 'debug.log': '' });
  repo.git('mv', 'old.txt', 'new.txt');
  const refusal = (path: string) => client.error('git_commit', { ...FEAT, paths: ['-rf', path] });
  expect(await refusal('app/*.ts')).toMatch(/^bad_path/);
  expect(await refusal('debug.log')).toMatch(/^bad_path: Git ignores/);
  expect(await refusal('../elsewhere')).toMatch(/^outside_root/);
  await client.call('git_commit', { ...FEAT, paths: ['app\\[id].ts', '-rf', ':top', repo.path('new.txt')] });
  expect(repo.git('status', '--porcelain')).toBe('?? app/i.ts');
});

test('in a monorepo a path may count from the project or from the top level', async () => {
  const { repo, client } = await open({ 'apps/shop/.specify/keep': '' });
  repo.write({ 'apps/shop/a.ts': '', 'apps/shop/b.ts': '', 'a.ts': '' });
  await client.call('git_commit', { ...FEAT, dir: 'apps/shop', paths: ['a.ts', 'apps/shop/b.ts'] });
  expect(repo.git('status', '--porcelain')).toBe('?? a.ts');
});

test('each commit setting shapes or refuses the message', async () => {
  const { repo, client } = await open();
  let count = 0;
  const message = async (commit: object, parts = {}) => {
    configure(repo, { commit });
    repo.write({ 'count.txt': String(count++) });
    const { isError, text } = await client.raw('git_commit', { ...FEAT, all: true, ...parts });
    return isError ? text : repo.git('log', '-1', '--format=%B');
  };
  expect(await message({ pattern: '[{{type}}] {{description}}' })).toBe('[feat] add tags');
  expect(await message({ types: ['fix'] })).toMatch(/^bad_message: "feat" is not among fix/);
  expect(await message({ maxSubjectLength: 13 })).toMatch(/has 14 characters; the limit is 13/);
  expect(await message({ scopeRequired: true })).toMatch(/A scope is required/);
  expect(await message({ body: { required: true } })).toMatch(/A body is required/);
  expect(await message({ body: { wrap: 12 } }, { body: '- one two three four\n#7 stays' })).toBe(
    'feat: add tags\n\n- one two\n  three four\n#7 stays',
  );
  expect(await message({ body: { includeChangedFiles: true } })).toBe('feat: add tags\n\nChanged files:\n- count.txt');

  const signatures = ['🤖 Generated with [Claude Code]', 'Co-Authored-By: A <a@example.com>', 'Signed-off-by: B'];
  const body = signatures.join('\n');
  expect(await message({}, { body })).toBe('feat: add tags\n\nSigned-off-by: B');
  const signature = { stripAiAttribution: false, stripCoAuthoredBy: false, stripSignedOffBy: true };
  expect(await message({ signature }, { body })).toBe(`feat: add tags\n\n${signatures[0]}\n${signatures[1]}`);

  expect(await message({}, { breaking: true })).toMatch(/A breaking change needs a body/);
  expect(await message({}, { breaking: true, scope: 'api', body: 'Ids go.' })).toBe(
    'feat(api)!: add tags\n\nBREAKING CHANGE: Ids go.',
  );
  const breakingChange = { appendExclamation: false, requireBody: false, bodyPrefix: 'BREAKS: ' };
  expect(await message({ breakingChange }, { breaking: true })).toBe('feat: add tags\n\nBREAKS: add tags');
});

test('protectDefaultBranch warns, blocks or keeps quiet', async () => {
  const { repo, client } = await open();
  const commit = (protectDefaultBranch: string | boolean) => {
    configure(repo, { git: { protectDefaultBranch } });
    repo.write({ 'level.txt': String(protectDefaultBranch) });
    return client.raw('git_commit', { ...FEAT, all: true });
  };
  expect((await commit(true)).structuredContent.warnings).toEqual(['This commit is on the default branch, main.']);
  expect((await commit(false)).structuredContent.warnings).toEqual([]);
  expect((await commit('block')).text).toMatch(/^protected_branch/);
  expect(repo.git('status', '--porcelain')).toBe(' M level.txt');
});

test('refuses new conflict markers, but a file that has always had some stays editable', async () => {
  const marked = `${'<'.repeat(7)} HEAD\r\na\r\n=======\r\nb\r\n${'>'.repeat(7)} other\r\n`;
  const { repo, client } = await open({ 'manual.md': marked });
  repo.write({ 'code.ts': marked }).git('add', 'code.ts');
  repo.write({ 'code.ts': 'mended on disk only' });
  expect(await client.error('git_commit', FEAT)).toMatch(/^conflicted_file: .*code\.ts/);
  repo.write({ 'manual.md': `Title\n=======\n${marked}` });
  expect((await client.call('git_commit', { ...FEAT, all: true })).files).toBe(2);
});

test('new files that look like secrets go in only when named', async () => {
  const { repo, client } = await open();
  const token = `ghp_${'a1'.repeat(18)}`;
  repo.write({ 'conf/.env': 'KEY=1', 'conf/api.ts': `const token = '${token}';`, 'conf/.env.example': 'KEY=' });
  for (const selection of [{ all: true }, { paths: ['conf'] }]) {
    const refusal = await client.error('git_commit', { ...FEAT, ...selection });
    expect(refusal).toMatch(/^secret_file: .*: conf\/\.env, conf\/api\.ts\./);
    expect(refusal).not.toContain(token);
  }
  const { warnings } = await client.call('git_commit', { ...FEAT, paths: ['conf', 'conf/.env', 'conf/api.ts'] });
  expect(warnings[0]).toContain('look like secrets');
});

test('a hook’s refusal is shown, a silent one too, and the index stays as it was', async () => {
  const { repo, client } = await open();
  makeMess(repo);
  const before = stateOf(repo);
  installHook(repo, 'pre-commit', 'exit 1');
  for (const selection of [{ all: true }, { paths: ['notes', 'README.md'] }, {}]) {
    expect(await client.error('git_commit', { ...FEAT, ...selection })).toMatch(
      /^hook_failed: The pre-commit hook .* printed nothing/,
    );
    expect(stateOf(repo)).toEqual(before);
  }
  installHook(repo, 'pre-commit', `git diff --cached --name-only -- '*.txt'; exit 1`);
  expect(await client.error('git_commit', FEAT)).toContain('refused:\nnew file.txt');
});

test('what a hook formats is committed, and is not left staged in reverse', async () => {
  const { repo, client } = await open();
  repo.write({ 'other.txt': 'other', 'code.txt': 'raw' }).git('add', 'other.txt');
  installHook(repo, 'pre-commit', 'echo formatted > code.txt; git add code.txt');
  await client.call('git_commit', { ...FEAT, paths: ['code.txt'] });
  expect([repo.git('show', 'HEAD:code.txt'), repo.git('status', '--porcelain')]).toEqual(['formatted', 'A  other.txt']);
});

test('the user’s signing applies to their commits, and its failure is not blamed on a hook', async () => {
  const { repo, client } = await open();
  installHook(repo, 'pre-commit', 'exit 0');
  repo.git('config', 'commit.gpgSign', 'true');
  repo.git('config', 'gpg.program', 'false');
  makeMess(repo);
  expect(await client.error('git_commit', FEAT)).toMatch(/^git_failed: .*sign/);
  expect((await client.call('git_stash', { action: 'save' })).outcome).toBe('saved');
});

test('commits made at once take turns', async () => {
  const { repo, client } = await open();
  const names = ['a', 'b', 'c', 'd'];
  repo.write(Object.fromEntries(names.map((name) => [name, name])));
  const made = await Promise.all(names.map((name) => client.call('git_commit', { ...FEAT, paths: [name] })));
  expect(made.map(({ commit }) => repo.git('show', '--format=', '--name-only', commit))).toEqual(names);
});

test('in a rebase it points to git_rebase', async () => {
  const { repo, client } = await open();
  diverge(repo, { 'README.md': 'base\n' }, { 'README.md': 'mine\n' });
  await client.call('git_rebase', { action: 'start' });
  expect(await client.error('git_commit', { ...FEAT, all: true })).toMatch(/^conflicted_file: .*git_rebase/);
  await client.call('git_rebase', { action: 'resolve', take: 'mine' });
  expect(await client.error('git_commit', FEAT)).toMatch(/^operation_in_progress/);
});
