import { execFileSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect, test } from 'vitest';
import { connect } from '../../support/client.ts';
import { addRemote, cloneOf, makeFolder, makeRepo } from '../../support/folder.ts';
import { configure, diverge, makeMess, open, stateOf } from './scenes.ts';

test('names the branch, its purpose and each kind of change, and touches nothing', async () => {
  const { repo, client } = await open({ 'README.md': 'one\n', 'old.txt': 'moved\n', 'gone.txt': 'gone\n' });
  repo.git('switch', '-qc', 'feat/dark-mode');
  repo.git('mv', 'old.txt', 'moved.txt');
  repo.git('rm', '-q', 'gone.txt');
  makeMess(repo);
  const index = repo.bytes('.git/index');

  const status = await client.call('git_status');

  expect(status).toMatchObject({
    branch: 'feat/dark-mode',
    purpose: 'feat: dark mode',
    tracking: 'no-remote',
    total: 5,
  });
  expect(status.changes).toEqual([
    { path: 'README.md', status: 'modified', staged: true, unstaged: true },
    { path: 'gone.txt', status: 'deleted', staged: true, unstaged: false },
    { path: 'moved.txt', status: 'renamed', staged: true, unstaged: false, from: 'old.txt' },
    { path: 'new file.txt', status: 'added', staged: true, unstaged: false },
    { path: 'notes/año.md', status: 'untracked', staged: false, unstaged: true },
  ]);
  expect(repo.bytes('.git/index')).toEqual(index);
  configure(repo, { branch: { unrelatedWorkDetection: false } });
  expect(await client.call('git_status')).not.toHaveProperty('purpose');
});

test('follows a branch through every state of tracking', async () => {
  const { repo, client } = await open();
  const colleague = cloneOf(addRemote(repo));
  const tracking = () => client.call('git_status');
  expect(await tracking()).toMatchObject({ tracking: 'up-to-date', upstream: 'origin/main' });
  colleague.commit({ 'theirs.txt': '1' });
  colleague.git('push', '-q');
  repo.git('fetch', '-q');
  expect(await tracking()).toMatchObject({ tracking: 'behind', ahead: 0, behind: 1 });
  repo.commit({ 'mine.txt': '1' });
  expect(await tracking()).toMatchObject({ tracking: 'diverged', ahead: 1, behind: 1 });
  repo.git('switch', '-qc', 'fix/pushed-without-upstream');
  repo.git('push', '-q', 'origin', 'HEAD');
  repo.commit();
  expect(await tracking()).toMatchObject({ tracking: 'ahead', ahead: 1 });
});

test('sees the base move at once, in loose and in packed refs', async () => {
  const { repo, client } = await open();
  const base = async () => (await client.call('git_status')).base;
  expect(await base()).toBeUndefined();
  repo.git('switch', '-qc', 'feat/early');
  expect(await base()).toMatchObject({ name: 'main', drift: 'no-drift' });
  diverge(repo, { 'a.txt': 'a' }, { 'b.txt': 'b' });
  expect(await base()).toMatchObject({ drift: 'drifted', ahead: 1, behind: 1 });
  repo.git('branch', '-f', 'main', 'main~');
  repo.git('pack-refs', '--all');
  expect(await base()).toMatchObject({ drift: 'no-drift', ahead: 1, behind: 0 });
  repo.git('switch', '-q', '--orphan', 'docs/site');
  repo.commit({ 'index.html': '' });
  expect(await base()).toMatchObject({ drift: 'no-common-ancestor' });
});

test('the base is the recorded one, else the setting, else the remote’s HEAD, and never the upstream', async () => {
  const { repo, client } = await open();
  const base = async () => (await client.call('git_status')).base;
  addRemote(repo);
  repo.git('branch', 'develop');
  repo.git('push', '-q', 'origin', 'main:trunk');
  repo.git('switch', '-qc', 'feat/tags');
  repo.git('push', '-qu', 'origin', 'HEAD');
  expect((await base()).name).toBe('main');
  repo.git('remote', 'set-head', 'origin', 'trunk');
  expect(await base()).toMatchObject({ name: 'trunk', ref: 'origin/trunk' });
  configure(repo, { git: { defaultBranch: 'develop' } });
  expect((await base()).name).toBe('develop');
  await client.call('git_branch', { action: 'create', name: 'feat/on-top' });
  repo.git('branch', '-m', 'feat/renamed');
  expect((await base()).name).toBe('feat/tags');
  repo.git('branch', '-D', 'feat/tags');
  repo.git('push', '-q', 'origin', ':feat/tags');
  expect((await base()).name).toBe('develop');
});

test('says that a commit is due and that the work is on the default branch, but never acts', async () => {
  const { repo, client } = await open();
  const notices = async (settings: object) => {
    configure(repo, settings);
    return (await client.call('git_status')).notices.join('\n');
  };
  makeMess(repo);
  expect(await notices({})).toMatch(/default branch.*\n3 files uncommitted/);
  expect(await notices({ branch: { autoCreate: false }, autoCommit: { threshold: 4 } })).toBe('');
  expect(await notices({ autoCommit: { enabled: false } })).not.toContain('uncommitted');
  expect(await notices({ autoCommit: { mode: 'silent' } })).not.toContain('uncommitted');
  repo.git('switch', '-qc', 'feat/tags');
  configure(repo, { autoCommit: { mode: 'auto' } });
  const before = stateOf(repo);
  expect(await client.text('git_status')).toContain('3 files uncommitted');
  expect(stateOf(repo)).toEqual(before);
});

test('pages a long list of changes', async () => {
  const { repo, client } = await open();
  repo.write(Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`${'folder/'.repeat(20)}${n}.txt`, ''])));
  const first = await client.raw('git_status');
  expect(JSON.stringify(first.content).length + JSON.stringify(first.structuredContent).length).toBeLessThan(20_000);
  const { total, changes, nextOffset } = first.structuredContent;
  expect([total, nextOffset]).toEqual([300, changes.length]);
  expect((await client.call('git_status', { offset: nextOffset, limit: 500 })).changes).toHaveLength(300 - nextOffset);
});

test.skipIf(process.platform === 'win32')('starts one git process once it is warm', async () => {
  const repo = makeRepo();
  diverge(repo, { 'a.txt': 'a' }, { 'b.txt': 'b' });
  repo.git('config', 'branch.feat/tags.specyardbase', 'main');
  repo.write({ 'notes.txt': '' }).git('stash', '--include-untracked');
  const real = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
  const bin = makeFolder({ git: `#!/bin/sh\necho "$1" >> "$(dirname "$0")/calls"\nexec "${real}" "$@"\n` });
  chmodSync(bin.path('git'), 0o755);
  const client = await connect(repo, { env: { PATH: `${bin.dir}${delimiter}${process.env.PATH}` } });
  await client.call('git_status');
  bin.write({ calls: '' });
  expect((await client.call('git_status')).base.drift).toBe('drifted');
  expect(bin.read('calls')).toBe('status\n');
});
