import { expect, test } from 'vitest';
import { SAVED_FORMS } from '../../support/saved-forms.ts';
import { diverge, open } from './scenes.ts';

const PATH = 'specs/001-tags/tasks.md';

const list = (marks: string, second = 'Add the route') =>
  `# Tasks\n\n- [${marks[0]}] T001 Add the model\n- [${marks[1]}] T002 ${second}\n- [${marks[2]}] T003 Add the page\n`;

test('ticks on neighbouring lines are no conflict in a preview, a rebase, a stash or a worktree’s merge', async () => {
  const { repo, client } = await open({ [PATH]: list('   ') });
  diverge(repo, { [PATH]: list('x  ') }, { [PATH]: list(' x ') });
  repo.write({ [PATH]: list(' xx') });
  expect((await client.call('git_rebase', { action: 'preview' })).outcome).toBe('clean');
  expect(await client.call('git_rebase', { action: 'start' })).toMatchObject({ outcome: 'rebased', conflicts: [] });
  expect(repo.read(PATH)).toBe(list('xxx'));

  await client.call('git_stash', { action: 'save' });
  repo.commit({ [PATH]: list('x  ') });
  const other = repo.worktree('feat/other');
  other.commit({ [PATH]: list('xx ') });
  await client.call('git_stash', { action: 'pop' });
  expect(repo.commit() && repo.read(PATH)).toBe(list('x x'));
  await client.call('git_worktree', { action: 'merge', branch: 'feat/other', base: 'feat/tags' });
  expect([repo.read(PATH), other.has('.')]).toEqual([list('xxx'), false]);
});

test.each(['UTF-8', 'UTF-16 LE'])('taking one wording of a task keeps the ticks of both sides, in %s', async (form) => {
  const saved = SAVED_FORMS[form];
  const { repo, client } = await open({ [PATH]: saved(list('   ')) });
  diverge(repo, { [PATH]: saved(list('x  ', 'Add a handler')) }, { [PATH]: saved(list('  x', 'Add two routes')) });
  expect((await client.call('git_rebase', { action: 'start' })).conflicts).toMatchObject([
    { kind: 'both-modified', regions: 1 },
  ]);
  await client.call('git_rebase', { action: 'resolve', take: 'mine' });
  expect(repo.bytes(PATH)).toEqual(saved(list('x x', 'Add two routes')));
});
