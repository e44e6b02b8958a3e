import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { connect } from '../support/client.ts';
import { filesOf } from '../support/corpus.ts';
import { makeFolder } from '../support/folder.ts';

/** A repository as a release left it: `git fast-export --all`, and the files of `.git/specyard`. Never edit one. */
function restore(release) {
  const { 'history.txt': history, ...records } = filesOf(`tests/package/stored-state/${release}`);
  const repo = makeFolder();
  repo.git('init', '-q', '-b', 'main');
  execFileSync('git', ['fast-import', '--quiet'], { cwd: repo.dir, input: history });
  repo.git('switch', '-qf', '001-albums');
  for (const [name, json] of Object.entries(records)) {
    repo.write({ [`.git/specyard/${name.replace(/\.txt$/, '')}`]: `${json}`.replaceAll('/project', repo.dir) });
  }
  return repo;
}

test('claims, blocks, reviews, notes, events, numbers and a stopped run of format 1 still hold', async () => {
  const client = await connect(restore('format-1'));
  expect((await client.call('status')).events[0]).toMatchObject({ kind: 'released', task: 'T005', agent: 'db' });
  expect((await client.call('task_list')).tasks.slice(2, 4)).toMatchObject([
    { status: 'blocked', note: 'Needs a key' },
    { status: 'review', author: 'api' },
  ]);
  expect(await client.call('task_claim', { agent: 'ui' })).toMatchObject({ outcome: 'resumed', task: { id: 'T002' } });
  expect((await client.call('task_claim', { agent: 'new' })).brief).toContain('Half done');
  expect((await client.call('checkpoint')).outcome).toBe('stopped');
  expect((await client.call('feature_create', { description: 'more', branch: 'current' })).feature).toBe('003-more');
});

test('snapshots of format 1 still restore', async () => {
  const repo = restore('format-1');
  const client = await connect(repo);
  const { snapshots } = await client.call('git_undo', { action: 'list' });
  expect(snapshots).toHaveLength(2);
  for (const { id } of snapshots) await client.call('git_undo', { action: 'restore', id });
  await client.call('git_stash', { action: 'pop' });
  expect(repo.read('note.txt')).toBe('dropped\n');
  expect(repo.git('show', 'feat/gone:edit.txt')).toBe('edited');
});
