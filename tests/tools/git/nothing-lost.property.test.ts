import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connect } from '../../support/client.ts';
import { Folder, makeFolder } from '../../support/folder.ts';
import { fuzzed } from '../../support/fuzz.ts';
import { diverge, filesIn } from './scenes.ts';

const path = fc.constantFrom('a.txt', 'a.txt', 'b.txt', 'b.txt/inner é.txt', 'debug.log');
const branch = fc.constantFrom('main', 'feat/tags', 'feat/other');
const one = fc.constantFrom;
const call = (tool: string, input: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record({ tool: one(tool), input: fc.record(input) });

const edit = fc.record({
  edit: one('write', 'write', 'write', 'stage', 'commit', 'delete', 'untrack', 'ignore'),
  path,
});
const toolCall = fc.oneof(
  call('git_commit', { type: one('feat'), description: one('work'), all: one(true) }),
  call('git_commit', { type: one('feat'), description: one('work'), paths: fc.tuple(path) }),
  call('git_stash', { action: one('save', 'save', 'pop', 'pop', 'apply', 'drop') }),
  call('git_branch', {
    action: one('switch', 'switch', 'create', 'delete'),
    name: branch,
    base: branch,
    force: one(true),
  }),
  call('git_rebase', { action: one('start'), onto: branch }),
  call('git_rebase', {
    action: one('resolve', 'resolve', 'continue', 'skip', 'abort'),
    take: one('mine', 'base', 'edited'),
  }),
  call('git_worktree', { action: one('create', 'create', 'remove', 'merge'), branch, force: one(true) }),
  call('git_undo', { action: one('restore') }),
);
// A call takes two snapshots at most, so a run stays within the 50 that are kept.
const steps = fc.array(fc.record({ edits: fc.array(edit, { maxLength: 3 }), call: toolCall, place: fc.nat(2) }), {
  minLength: 20,
  maxLength: 24,
});

const blobId = (content: string) =>
  createHash('sha1').update(`blob ${content.length}\0${content}`, 'latin1').digest('hex');

function checkoutsOf(repo: Folder) {
  return [...repo.git('worktree', 'list', '--porcelain').matchAll(/^worktree (.+)/gm)].map(
    ([, dir]) => new Folder(dir),
  );
}

/** Contents on disk, in an index, or reachable from a ref or stash entry. The reflogs of branches do not count. */
function reachable(repo: Folder) {
  const stashes = repo.git('stash', 'list', '--format=%H').split('\n').filter(Boolean);
  const blobsOnly = ['--objects', '--no-object-names', '--filter=object:type=blob', '--filter-provided-objects'];
  const inGit = repo.git('rev-list', ...blobsOnly, '--all', ...stashes).split('\n');
  const inCheckouts = checkoutsOf(repo).flatMap((checkout) => [
    ...Object.values(filesIn(checkout)).map(blobId),
    ...(checkout.git('ls-files', '--stage').match(/\w{40}/g) ?? []),
  ]);
  return new Set([...inGit, ...inCheckouts]);
}

function applyEdit(checkout: Folder, { edit, path }, content: string) {
  try {
    if (edit === 'ignore') checkout.write({ '.gitignore': `${path}\n` });
    else if (edit === 'untrack') checkout.git('rm', '-q', '--cached', path);
    else rmSync(checkout.path(path.split('/')[0]), { recursive: true, force: true });
    if (['write', 'stage', 'commit'].includes(edit)) checkout.write({ [path]: content });
    if (['stage', 'commit'].includes(edit)) checkout.git('add', '--force', path);
    if (edit === 'commit') checkout.git('commit', '-qm', 'by hand');
  } catch (error) {
    // Plain git may refuse an edit in the state at hand; the run goes on from whatever it left.
    if (!error.stderr) throw error;
  }
}

test('whatever exists when a tool is called still exists, or is reachable, after it', {
  timeout: 3_600_000,
}, async () => {
  const parent = makeFolder();
  const client = await connect(parent);
  let serial = 0;
  const property = fc.asyncProperty(steps, async (run) => {
    const repo = new Folder(parent.path(`run-${serial++}`)).write({ '.gitignore': '*.log\n' });
    repo.git('init', '-q', '-b', 'main');
    repo.commit({ 'a.txt': 'start\n', 'b.txt': 'start b\n' });
    diverge(repo, { 'a.txt': 'base\n' }, { 'a.txt': 'mine\n' });
    const story: string[] = [];
    for (const { edits, call, place } of run) {
      const checkout = checkoutsOf(repo)[place] ?? repo;
      // Contents of one length, written within a second, are the edits that git is most likely to overlook.
      for (const each of edits) applyEdit(checkout, each, `${String(serial++).padStart(8, '0')}\n`);
      const before = reachable(repo);
      const { text } = await client.raw(call.tool, { ...call.input, dir: checkout.dir });
      const after = reachable(repo);
      story.push(`${place} ${JSON.stringify([edits, call])}\n  ${text}`);
      const said = story.join('\n');
      expect(
        [...before].filter((id) => !after.has(id)),
        said,
      ).toEqual([]);
      expect(text, said).not.toMatch(/^(internal_error|git_failed)/);
    }
  });
  await fc.assert(property, { ...fuzzed(4), endOnFailure: true });
});
