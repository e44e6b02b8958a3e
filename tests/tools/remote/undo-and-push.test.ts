import { expect, test } from 'vitest';
import { connect } from '../../support/client.ts';
import { BRANCH, colleaguePushes, publishedBranch } from './scene.ts';

const RESTORE = { action: 'restore' };
const FORCE = { action: 'push', force: true, confirm: true };

test('after a pull is undone, a forced push still spares the colleague’s commit', async () => {
  const { repo, remote } = publishedBranch();
  const theirs = colleaguePushes(remote, BRANCH);
  repo.commit({ 'mine.txt': 'mine\n' });
  const client = await connect(repo);
  await client.call('git_sync', { action: 'pull', strategy: 'rebase' });
  await client.call('git_undo', RESTORE);

  expect(await client.call('git_sync', FORCE)).toMatchObject({ outcome: 'rejected', cause: 'unintegrated' });
  expect(remote.git('rev-parse', BRANCH)).toBe(theirs);
});

test('a forced push of an amended commit is undone without an id, and the old commit can be pushed back', async () => {
  const { repo, remote } = publishedBranch();
  const original = repo.git('rev-parse', 'HEAD');
  repo.write({ 'theme.css': 'darker\n' }).git('commit', '-qa', '--amend', '--no-edit');
  const client = await connect(repo);
  const { snapshot } = await client.call('git_sync', FORCE);

  expect(await client.call('git_undo', RESTORE)).toMatchObject({ id: snapshot });

  expect(await client.call('git_sync', FORCE)).toMatchObject({ outcome: 'pushed' });
  expect(remote.git('rev-parse', BRANCH)).toBe(original);
});
