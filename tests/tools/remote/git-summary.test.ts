import { expect, test } from 'vitest';
import { connect } from '../../support/client.ts';
import { makeRepo } from '../../support/folder.ts';
import { BRANCH, branchWithWork, colleaguePushes, configure } from './scene.ts';

test('lists what the branch did, and nothing that its base did since', async () => {
  const { repo, remote } = branchWithWork();
  repo.git('mv', 'README.md', 'Léeme primero.md');
  repo.commit({ 'logo.png': Buffer.from([0, 1, 2]) }, 'docs: rename the readme');
  colleaguePushes(remote, 'main');
  repo.git('fetch', '-q');
  repo.write({ 'draft.txt': 'x' });
  const summary = await (await connect(repo)).call('git_summary');
  expect(summary).toMatchObject({
    branch: BRANCH,
    base: 'origin/main',
    totals: { commits: 2, files: 3, uncommitted: 1 },
  });
  expect(summary.commits.map(({ subject }) => subject)).toEqual(['feat: add a dark theme', 'docs: rename the readme']);
  expect(summary.files).toEqual([
    { path: 'Léeme primero.md', status: 'renamed', from: 'README.md', added: 0, removed: 0 },
    { path: 'logo.png', status: 'added' },
    { path: 'theme.css', status: 'modified', added: 1, removed: 1 },
  ]);
  expect(summary.diff).toBeUndefined();
});

test('the summary settings choose its parts and its form', async () => {
  const { repo } = branchWithWork();
  const client = await connect(repo);
  expect(await client.text('git_summary', { diff: true })).toMatch(
    /## Commits[\s\S]*## Files\n- `theme.css`[\s\S]*\+dark/,
  );
  configure(repo, { summary: { includeCommitLog: false, includeDiff: true, format: 'plain' } });
  const plain = await client.text('git_summary');
  expect(plain).toMatch(/Files:\n- theme.css[\s\S]*\+dark/);
  expect(plain).not.toMatch(/Commits|#|`/);
  configure(repo, { summary: { includeFileChanges: false, includeDiff: true } });
  expect(await client.text('git_summary', { diff: false })).not.toContain('theme.css');
});

test('takes any base, works on a detached HEAD, and says when there is nothing to compare with', async () => {
  const repo = makeRepo();
  repo.commit({ 'a.txt': 'a\n' });
  const client = await connect(repo);
  expect(await client.error('git_summary')).toMatch(/^no_base: /);
  expect(await client.error('git_summary', { base: '--all' })).toMatch(/^unknown_ref: /);
  expect(await client.call('git_summary', { base: 'HEAD~1' })).toMatchObject({ totals: { commits: 1 } });
  repo.git('switch', '-q', '--detach');
  repo.commit({ 'b.txt': 'b\n' });
  expect(await client.text('git_summary')).toMatch(/^HEAD since main: 1 commit, 1 file/);
  repo.git('switch', '-q', '--orphan', 'pages');
  repo.commit({ 'index.html': '' });
  expect(await client.error('git_summary')).toMatch(/^no_common_ancestor: /);
});

test('a huge branch gives a short result that states its cuts', async () => {
  const { repo } = branchWithWork();
  for (let n = 0; n < 30; n++) repo.git('commit', '-q', '--allow-empty', '-m', `feat: ${'导出'.repeat(200)}`);
  repo.commit(Object.fromEntries(Array.from({ length: 500 }, (_, n) => [`src/file-${n}.ts`, '"\t"\n'.repeat(100)])));
  configure(repo, { summary: { includeDiff: true } });
  const { text, structuredContent } = await (await connect(repo)).raw('git_summary');
  expect(text).toMatch(/32 commits, 501 files[\s\S]*and \d+ more[\s\S]*and \d+ more[\s\S]*\[cut: \d+ more lines\]/);
  expect(Buffer.byteLength(JSON.stringify([text, structuredContent]))).toBeLessThan(20_000);
});
