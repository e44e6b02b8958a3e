import { expect, test } from 'vitest';
import { connect } from '../../support/client.ts';
import { addRemote, cloneOf, type Folder } from '../../support/folder.ts';
import { configure, diverge, filesIn, installHook, makeMess, open, stateOf } from './scenes.ts';

const numbered = (changed: Record<number, string> = {}) =>
  Array.from({ length: 40 }, (_, line) => `${changed[line] ?? line}\n`).join('');

const START = { 'both.txt': 'start\n', 'mine deletes.txt': 'x\n', 'base deletes.txt': 'y\n', 'logo.png': '\0start' };
const BASE = { 'both.txt': 'base\n', 'añadido.txt': 'base\n', 'mine deletes.txt': 'base\n', 'logo.png': '\0base' };
const MINE = { 'both.txt': 'mine\n', 'añadido.txt': 'mine\n', 'base deletes.txt': 'mine\n', 'logo.png': '\0mine' };
const KINDS = {
  'añadido.txt': 'both-added',
  'base deletes.txt': 'deleted-by-base',
  'both.txt': 'both-modified',
  'logo.png': 'binary',
  'mine deletes.txt': 'deleted-by-mine',
};

const kindsOf = ({ conflicts }) => Object.fromEntries(conflicts.map(({ path, kind }) => [path, kind]));

function clash(repo: Folder) {
  return diverge(repo, { ...BASE, 'base deletes.txt': null }, { ...MINE, 'mine deletes.txt': null });
}

test.each([
  ['rebase', 'mine', MINE],
  ['rebase', 'base', BASE],
  ['merge', 'mine', MINE],
  ['merge', 'base', BASE],
])('in a %s, take "%s" means that side for each kind of conflict', async (operation, take, expected) => {
  const { repo, client } = await open(START);
  clash(repo);
  expect(kindsOf(await client.call('git_rebase', { action: 'preview' }))).toEqual(KINDS);
  expect(() => repo.git(operation, 'main')).toThrow();
  const status = await client.call('git_status');
  expect([status.operation, status.branch, kindsOf(status)]).toEqual([operation, 'feat/tags', KINDS]);

  for (const path of Object.keys(KINDS)) await client.call('git_rebase', { action: 'resolve', path, take });
  const { outcome } = await client.call('git_rebase', { action: 'continue' });

  expect([outcome, filesIn(repo)]).toEqual([operation === 'rebase' ? 'rebased' : 'merged', expected]);
  expect(repo.git('status', '--porcelain', '--branch')).toBe('## feat/tags');
});

test('taking a side keeps the other side’s changes elsewhere in the file, and advice follows the regions', async () => {
  const { repo, client } = await open({ 'one.txt': numbered(), 'many.txt': numbered() });
  const everywhere = (text: string) => numbered({ 0: text, 10: text, 20: text, 30: text });
  diverge(
    repo,
    { 'one.txt': numbered({ 0: 'base', 30: 'base only' }), 'many.txt': everywhere('base') },
    { 'one.txt': numbered({ 0: 'mine' }), 'many.txt': everywhere('mine') },
  );
  expect((await client.call('git_rebase', { action: 'start' })).conflicts).toMatchObject([
    { path: 'many.txt', regions: 4, advice: expect.stringContaining('read the whole file') },
    { path: 'one.txt', regions: 1, advice: expect.stringContaining('small overlap') },
  ]);
  expect(await client.error('git_rebase', { action: 'resolve', take: 'mine' })).toMatch(
    /^bad_argument: .*many\.txt, one\.txt/,
  );
  await client.call('git_rebase', { action: 'resolve', path: 'one.txt', take: 'mine' });
  expect(repo.read('one.txt')).toBe(numbered({ 0: 'mine', 30: 'base only' }));
});

test('a new process finishes the rebase that another began, and the edits come back', async () => {
  const { repo, client } = await open({ 'README.md': '# Shop\n', 'a.txt': 'start\n', 'b.txt': 'b\n' });
  diverge(repo, { 'a.txt': 'base\n' }, { 'a.txt': 'mine\n' });
  makeMess(repo);
  const changes = repo.git('status', '--porcelain');
  const stopped = await client.call('git_rebase', { action: 'start' });
  expect(stopped).toMatchObject({
    outcome: 'conflict',
    stoppedAt: expect.stringContaining('feat: work on the branch'),
  });
  await client.mcp.close();

  const next = await connect(repo);
  expect(await next.text('git_status')).toMatch(/rebase is in progress.*\nUncommitted edits wait/);
  expect(await next.error('git_rebase', { action: 'start' })).toMatch(/^operation_in_progress/);
  expect((await next.call('git_rebase', { action: 'continue' })).outcome).toBe('conflict');
  expect(await next.error('git_rebase', { action: 'resolve', take: 'edited' })).toMatch(/^conflicted_file/);
  repo.write({ 'a.txt': 'both\n', 'b.txt': 'follows a\n' });
  await next.call('git_rebase', { action: 'resolve', path: 'a.txt', take: 'edited' });
  expect(await next.error('git_rebase', { action: 'continue' })).toMatch(/^edits_in_the_way: .*b\.txt/);
  await next.call('git_rebase', { action: 'resolve', path: 'b.txt', take: 'edited' });
  expect((await next.call('git_rebase', { action: 'continue' })).outcome).toBe('rebased');

  expect([repo.git('show', 'HEAD:a.txt'), repo.git('rev-parse', 'HEAD~')]).toEqual([
    'both',
    repo.git('rev-parse', 'main'),
  ]);
  expect([repo.git('status', '--porcelain'), repo.git('stash', 'list')]).toEqual([changes, '']);
  expect(await next.error('git_rebase', { action: 'abort' })).toMatch(/^no_operation/);
});

test('preview touches nothing, and finds a conflict in a commit that a later one takes back', async () => {
  const { repo, client } = await open({ 'README.md': '# Shop\n', 'a.txt': 'start\n' });
  diverge(repo, { 'a.txt': 'base\n' }, { 'b.txt': 'b\n' });
  expect(await client.call('git_rebase', { action: 'preview' })).toMatchObject({ outcome: 'clean', onto: 'main' });
  expect((await client.call('git_rebase', { action: 'preview', onto: 'main~' })).outcome).toBe('up_to_date');
  repo.commit({ 'a.txt': 'tried\n' }, 'feat: try');
  repo.commit({ 'a.txt': 'start\n' }, 'revert: try');
  makeMess(repo);
  const before = [stateOf(repo), repo.git('for-each-ref')];
  expect(await client.call('git_rebase', { action: 'preview' })).toMatchObject({
    outcome: 'conflict',
    stoppedAt: expect.stringContaining('feat: try'),
    conflicts: [{ path: 'a.txt', regions: 1 }],
  });
  expect([stateOf(repo), repo.git('for-each-ref')]).toEqual(before);
});

test('abort and each conflictStrategy', async () => {
  const { repo, client } = await open({ 'README.md': '# Shop\n', 'a.txt': 'start\n' });
  diverge(repo, { 'a.txt': 'base\n' }, { 'a.txt': 'mine\n' });
  const start = (conflictStrategy: string) => {
    configure(repo, { rebase: { conflictStrategy } });
    return client.call('git_rebase', { action: 'start' });
  };
  makeMess(repo);
  const state = () => ({ ...stateOf(repo), files: repo.read('notes/año.md') });
  const before = state();
  for (const [strategy, operation] of [
    ['prompt', 'rebase'],
    ['merge-fallback', 'merge'],
  ]) {
    expect((await start(strategy)).outcome).toBe('conflict');
    expect((await client.call('git_status')).operation).toBe(operation);
    expect((await client.call('git_rebase', { action: 'abort' })).outcome).toBe('aborted');
    expect(state()).toEqual(before);
  }
  expect(await start('abort')).toMatchObject({ outcome: 'aborted', conflicts: [{ path: 'a.txt' }] });
  expect(state()).toEqual(before);
  repo.commit({ 'a.txt': 'start\n' });
  repo.git('config', 'branch.feat/tags.mergeOptions', '--squash');
  expect((await start('merge-fallback')).outcome).toBe('merged');
  expect(repo.git('rev-parse', 'HEAD^2')).toBe(repo.git('rev-parse', 'main'));
});

test('skip leaves out the one commit', async () => {
  const { repo, client } = await open();
  diverge(repo, { 'README.md': 'base\n' }, { 'README.md': 'mine\n' });
  repo.commit({ 'b.txt': 'b' }, 'feat: second');
  await client.call('git_rebase', { action: 'start' });
  expect((await client.call('git_rebase', { action: 'skip' })).outcome).toBe('rebased');
  expect(repo.git('log', '--format=%s', 'main..')).toBe('feat: second');
});

test('edits that clash with the new base come back with markers, and their entry is kept', async () => {
  const { repo, client } = await open();
  diverge(repo, { 'README.md': 'base\n' }, { 'b.txt': 'b' });
  repo.write({ 'README.md': 'edited\n' });
  const result = await client.call('git_rebase', { action: 'start' });
  expect(result).toMatchObject({
    outcome: 'rebased',
    conflicts: [{ path: 'README.md' }],
    stash: repo.git('rev-parse', 'refs/stash'),
  });
  await client.call('git_rebase', { action: 'resolve', take: 'mine' });
  expect(repo.read('README.md')).toBe('edited\n');
});

test('an ignored file outlives the replay of commits that added and then untracked it', async () => {
  const { repo, client } = await open();
  diverge(repo, { 'a.txt': 'a' }, { '.env': 'PORT=1' });
  repo.git('rm', '-q', '--cached', '.env');
  repo.commit({ '.gitignore': '.env\n', '.env': 'PORT=4100' });
  expect((await client.call('git_rebase', { action: 'start' })).outcome).toBe('rebased');
  expect([repo.read('.env'), repo.git('status', '--porcelain')]).toEqual(['PORT=4100', '']);
});

test('goes onto the fetched base when that is newer than the local one', async () => {
  const { repo, client } = await open();
  const colleague = cloneOf(addRemote(repo));
  const theirs = colleague.commit({ 'theirs.txt': '1' });
  colleague.git('push', '-q');
  repo.git('switch', '-qc', 'feat/tags');
  repo.commit({ 'mine.txt': '1' });
  repo.git('fetch', '-q');
  expect(await client.call('git_rebase', { action: 'start' })).toMatchObject({
    outcome: 'rebased',
    onto: 'origin/main',
  });
  expect(repo.git('rev-parse', 'HEAD~')).toBe(theirs);
  expect((await client.call('git_rebase', { action: 'start' })).outcome).toBe('up_to_date');
});

test('a silent pre-rebase hook is named, and everything is put back', async () => {
  const { repo, client } = await open();
  diverge(repo, { 'a.txt': 'a' }, { 'b.txt': 'b' });
  makeMess(repo);
  const before = stateOf(repo);
  installHook(repo, 'pre-rebase', 'exit 1');
  expect(await client.error('git_rebase', { action: 'start' })).toMatch(/^hook_failed: The pre-rebase hook/);
  expect(stateOf(repo)).toEqual(before);
});

test('hundreds of conflicts make a short result that states the cut', async () => {
  const { repo, client } = await open();
  const files = (text: string) =>
    Object.fromEntries(Array.from({ length: 200 }, (_, n) => [`src/module-${n}.ts`, text]));
  diverge(repo, files('base\n'), files('mine\n'));
  for (const { content, structuredContent } of [
    await client.raw('git_rebase', { action: 'start' }),
    await client.raw('git_status'),
  ]) {
    expect(structuredContent.conflicts.length + structuredContent.moreConflicts).toBe(200);
    expect(JSON.stringify({ content, structuredContent }).length).toBeLessThan(20_000);
  }
});
