import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Folder } from '../../support/folder.ts';
import { SAVED_FORMS } from '../../support/saved-forms.ts';
import { configure, installHook, open, stateOf } from './scenes.ts';

async function withWorktree(files?: Record<string, string>) {
  const { repo, client } = await open(files);
  const { path } = await client.call('git_worktree', { action: 'create', branch: 'feat/tags' });
  return { repo, client, tags: new Folder(path) };
}

const MERGE = { action: 'merge', branch: 'feat/tags' };
const REMOVE = { action: 'remove', branch: 'feat/tags' };

test('a worktree is made beside the project, found again, and acted on through dir', async () => {
  const { repo, client, tags } = await withWorktree();
  expect(tags.dir).toBe(repo.path('../shop-worktrees/feat-tags'));
  expect(await client.call('git_worktree', { action: 'create', branch: 'feat/tags' })).toMatchObject({
    outcome: 'exists',
    path: tags.dir,
  });
  expect((await client.call('git_worktree', { action: 'switch', branch: 'feat/tags' })).path).toBe(tags.dir);
  expect(await client.error('git_worktree', { action: 'switch', branch: 'feat/none' })).toMatch(/^unknown_worktree/);
  expect(await client.error('git_worktree', { action: 'create', branch: 'main' })).toMatch(/^branch_in_use/);

  tags.write({ 'a.txt': 'a', 'b.txt': 'b' });
  const made = await client.call('git_commit', { type: 'feat', description: 'add a', paths: ['a.txt'], dir: tags.dir });
  expect([made.root, repo.has('a.txt')]).toEqual([tags.dir, false]);
  repo.commit();
  expect((await client.call('git_worktree', { action: 'list' })).worktrees).toMatchObject([
    { path: repo.dir, branch: 'main', current: true, main: true, changes: 0 },
    { path: tags.dir, branch: 'feat/tags', base: 'main', ahead: 1, behind: 1, changes: 1, claims: [] },
  ]);
});

test('worktrees asked for at once each get a folder and a base', async () => {
  const { client } = await open();
  const branches = ['feat/a-b', 'feat-a/b', 'feat/c', 'feat/d'];
  const made = await Promise.all(branches.map((branch) => client.call('git_worktree', { action: 'create', branch })));
  expect(new Set(made.map(({ path }) => path)).size).toBe(4);
  expect(made.map(({ base }) => base)).toEqual(['main', 'main', 'main', 'main']);
});

test('ignored files listed in .worktreeinclude are copied, stay ignored and are never shown', async () => {
  const { repo, client } = await open({ '.gitignore': '.env\n*.log\n', '.worktreeinclude': '.env\ndraft.txt\n' });
  repo.write({ '.env': 'PORT=4100', 'api/.env': 'PORT=4200', 'debug.log': '', 'draft.txt': '' });
  const result = await client.raw('git_worktree', { action: 'create', branch: 'feat/tags' });
  const tags = new Folder(result.structuredContent.path);
  expect(result.structuredContent.copied).toEqual(['.env', 'api/.env']);
  expect([tags.read('.env'), tags.git('status', '--porcelain')]).toEqual(['PORT=4100', '']);
  expect(JSON.stringify(result)).not.toContain('4100');
});

test('the worktree settings', async () => {
  const { repo, client } = await open();
  configure(repo, { worktree: { enabled: false } });
  expect(await client.error('git_worktree', { action: 'create', branch: 'feat/tags' })).toMatch(/^worktrees_disabled/);
  configure(repo, { worktree: { basePath: '.trees/{{project}}', cleanupOnMerge: false } });
  const { path } = await client.call('git_worktree', { action: 'create', branch: 'feat/tags' });
  expect([path, repo.git('status', '--porcelain')]).toEqual([repo.path('.trees/shop/feat-tags'), '']);
  new Folder(path).commit({ 'a.txt': 'a' });
  expect(await client.call('git_worktree', MERGE)).toMatchObject({ outcome: 'merged', removed: false });
  expect([repo.has('a.txt'), repo.has('.trees/shop/feat-tags/a.txt')]).toEqual([true, true]);
  configure(repo, { git: { protectDefaultBranch: 'block' } });
  expect(await client.error('git_worktree', MERGE)).toMatch(/^protected_branch/);
});

test('remove lists an unmerged commit and an untracked file, and even force keeps the branch', async () => {
  const { repo, client, tags } = await withWorktree();
  const commit = tags.commit({ 'a.txt': 'a' }, 'feat: only here');
  tags.write({ 'notes.txt': 'only copy' });
  repo.git('config', 'status.showUntrackedFiles', 'no');
  expect(await client.error('git_worktree', REMOVE)).toMatch(/^unsaved_work: .*notes\.txt.*feat: only here/);
  expect(await client.error('git_worktree', { action: 'remove' })).toMatch(/main checkout/);
  repo.git('worktree', 'lock', tags.dir);
  expect(await client.error('git_worktree', { ...REMOVE, force: true })).toMatch(/^worktree_locked/);
  repo.git('worktree', 'unlock', tags.dir);
  expect((await client.call('git_worktree', { action: 'remove', force: true, dir: tags.dir })).branchDeleted).toBe(
    false,
  );
  expect([tags.has('.'), repo.git('rev-parse', 'feat/tags')]).toEqual([false, commit]);
});

test('not even force removes a worktree that holds another repository’s work', async () => {
  const { client, tags } = await withWorktree();
  tags.write({ 'vendor/patch.txt': 'only copy' }).git('init', '-q', 'vendor');
  expect(await client.error('git_worktree', { ...REMOVE, force: true })).toMatch(/^unsaved_work: .*vendor/);
});

test('merge moves the base and its files, keeps edits there, and cleans up', async () => {
  const { repo, client, tags } = await withWorktree();
  const mine = tags.commit({ 'a.txt': 'a' });
  const base = repo.commit({ 'b.txt': 'b' });
  repo.write({ 'README.md': 'edited' });
  tags.write({ 'late.txt': '' });
  expect(await client.error('git_worktree', MERGE)).toMatch(/^unsaved_work: .*late\.txt/);
  rmSync(tags.path('late.txt'));

  const merged = await client.call('git_worktree', { action: 'merge', dir: tags.dir });

  expect(merged).toMatchObject({ outcome: 'merged', base: 'main', removed: true, branchDeleted: true });
  expect(repo.git('log', '-1', '--format=%P %s')).toBe(`${base} ${mine} Merge feat/tags into main`);
  expect([repo.read('a.txt'), repo.git('status', '--porcelain'), tags.has('.')]).toEqual(['a', ' M README.md', false]);
});

test('a merge that would overwrite edits, or that a hook refuses, changes nothing', async () => {
  const { repo, client, tags } = await withWorktree({ 'README.md': '# Shop\n' });
  tags.commit({ 'README.md': 'mine\n' });
  repo.commit({ 'b.txt': 'b' });
  repo.write({ 'README.md': 'edited\n' });
  const before = [stateOf(repo), stateOf(tags)];
  expect(await client.call('git_worktree', MERGE)).toMatchObject({
    outcome: 'blocked',
    notice: expect.stringContaining('README.md'),
  });
  installHook(repo, 'pre-merge-commit', 'exit 1');
  expect(await client.error('git_worktree', MERGE)).toMatch(/^hook_failed/);
  expect([stateOf(repo), stateOf(tags)]).toEqual(before);
});

test('a conflict is settled in the worktree while the base stays untouched', async () => {
  const { repo, client, tags } = await withWorktree();
  tags.commit({ 'README.md': 'mine\n' });
  repo.commit({ 'README.md': 'base\n' });
  const before = stateOf(repo);
  expect(await client.call('git_worktree', MERGE)).toMatchObject({
    outcome: 'conflict',
    conflicts: [{ path: 'README.md' }],
  });
  expect(stateOf(repo)).toEqual(before);
  await client.call('git_rebase', { action: 'resolve', take: 'mine', dir: tags.dir });
  await client.call('git_rebase', { action: 'continue', dir: tags.dir });
  expect((await client.call('git_worktree', MERGE)).outcome).toBe('merged');
  expect(repo.read('README.md')).toBe('mine\n');
});

test('a worktree deleted by hand is shown, pruned, and what only its record held can be restored', async () => {
  const { repo, client, tags } = await withWorktree();
  tags.git('switch', '-q', '--detach');
  const commit = tags.commit({ 'a.txt': 'a' });
  tags.write({ 'staged.txt': 'staged' }).git('add', '.');
  const other = repo.worktree('feat/other');
  for (const { dir } of [tags, other]) rmSync(dir, { recursive: true });
  const { worktrees } = await client.call('git_worktree', { action: 'list' });
  expect(worktrees.map(({ missing }) => missing)).toEqual([false, true, true]);
  expect(await client.error('git_branch', { action: 'switch', name: 'feat/other' })).toContain('"prune"');
  expect((await client.call('git_worktree', { action: 'create', branch: 'feat/other' })).outcome).toBe('created');

  expect((await client.call('git_worktree', { action: 'prune' })).pruned).toEqual([tags.dir]);
  await client.call('git_undo', { action: 'restore' });
  expect([tags.git('rev-parse', 'HEAD'), tags.read('staged.txt')]).toEqual([commit, 'staged']);
});

test('a large ignored file calls for force, and dependencies do not', async () => {
  const { client, tags } = await withWorktree({ '.gitignore': '*.sqlite\nnode_modules/\n' });
  const packages = Array.from({ length: 201 }, (_, n) => [`web/node_modules/${n}.js`, '']);
  tags.write({ 'orders.sqlite': Buffer.alloc(6 * 1024 * 1024), ...Object.fromEntries(packages) });
  expect(await client.error('git_worktree', REMOVE)).toMatch(/^unsaved_work: .*too large.*\(orders\.sqlite\)/);
  rmSync(tags.path('orders.sqlite'));
  expect(await client.call('git_worktree', REMOVE)).toMatchObject({
    notSaved: ['web/node_modules/'],
    branchDeleted: true,
  });
});

test('a worktree in which an agent holds a task shows the claim, and is not removed under it', async () => {
  const { client, tags } = await withWorktree({ 'specs/001-tags/tasks.md': '- [ ] T001 Add the model\n' });
  await client.call('task_claim', { agent: 'ui-1', dir: tags.dir });
  const { worktrees } = await client.call('git_worktree', { action: 'list' });
  expect(worktrees.map(({ claims }) => claims)).toEqual([[], [{ feature: '001-tags', task: 'T001', agent: 'ui-1' }]]);
  for (const action of [REMOVE, MERGE])
    expect(await client.error('git_worktree', action)).toMatch(/^task_held: .*T001 held by ui-1/);
  expect((await client.call('git_worktree', { ...REMOVE, force: true })).outcome).toBe('removed');
});

test('.worktreeinclude is read however it was saved', async () => {
  const { repo, client } = await open({ '.gitignore': '*.local\n' });
  repo.write({ 'año.local': '', 'other.local': '' });
  for (const [number, saved] of Object.values(SAVED_FORMS).entries()) {
    repo.write({ '.worktreeinclude': saved('año.local\n') });
    expect((await client.call('git_worktree', { action: 'create', branch: `feat/${number}` })).copied).toEqual([
      'año.local',
    ]);
  }
});
