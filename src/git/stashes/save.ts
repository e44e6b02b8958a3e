import { randomUUID } from 'node:crypto';
import type { Project } from '../../project/project.ts';
import { clip } from '../../project/wording.ts';
import { withSettledCheckout } from '../checkout-turn.ts';
import { unresolvedConflicts } from '../commits/guards.ts';
import { commitTree, editTree, fromRaw, pathOfEntry, rawFields, removalEntry } from '../objects.ts';
import { requireHead } from '../refs.ts';
import { git } from '../run.ts';
import { addedPaths, type Contents, captureContents, filesInTheWay, replaceContents } from '../snapshots/contents.ts';
import { pushEntry, removeEntry, type Stash, stashOwner } from './stack.ts';

/**
 * Moves staged and unstaged edits and untracked files into a stash entry. Undefined if there were none.
 * `arriving` are paths about to be written: ignored files that lie there go into the entry too.
 */
export function saveStash(
  project: Project,
  message: string,
  arriving: readonly string[] = [],
): Promise<Stash | undefined> {
  return withSettledCheckout(project, async () =>
    stashContents(project, message, await captureForStash(project, arriving)),
  );
}

export async function captureForStash(project: Project, arriving: readonly string[]): Promise<Contents> {
  const head = await requireHead(project);
  let contents = await captureContents(project);
  if (contents.unmerged.length > 0)
    throw unresolvedConflicts([...new Set(contents.unmerged.map(pathOfEntry))].map(fromRaw));
  // A file that was taken out of the index and ignored is about to be written again.
  const ignored = await filesInTheWay(project, [...arriving, ...(await addedPaths(project, contents.files, head))]);
  if (ignored.length > 0) contents = await captureContents(project, ignored);
  return contents;
}

/**
 * Writes the entry in git's own form, which plain `git stash` can list and pop. `git stash push` is not used: it fails
 * on intent-to-add files, and clears the checkout without looking whether a file was saved in the meantime.
 */
export async function stashContents(project: Project, message: string, contents: Contents): Promise<Stash | undefined> {
  const parent = await requireHead(project);
  const clean = await git(project, ['rev-parse', `${parent}^{tree}`]);
  if (contents.index === clean && contents.files === clean) return undefined;
  const branch = stashOwner(project);
  const text = clip(message.replace(/[\s\0]+/g, ' ').trim(), 200);
  const subject = `On ${branch}: ${text}`;
  const { tracked, untracked } = await splitByTracking(project, contents);
  // Without the random part, equal edits stashed within a second would share an id.
  const parents = [
    parent,
    await commitTree(project, contents.index, [parent], `index on ${branch}\n\n${randomUUID()}`),
  ];
  if (untracked) parents.push(await commitTree(project, untracked, [], `untracked files on ${branch}`));
  const id = await commitTree(project, tracked, parents, subject);
  await pushEntry(project, { id, subject });
  try {
    await replaceContents(project, contents, { index: clean, files: clean, unmerged: [] });
  } catch (error) {
    if ((await captureContents(project)).files === contents.files) await removeEntry(project, id);
    throw error;
  }
  return { id, parent, branch, message: text, time: new Date().toISOString(), subject };
}

async function splitByTracking(
  project: Project,
  { index, files }: Contents,
): Promise<{ tracked: string; untracked?: string }> {
  const fields = await rawFields(project, ['diff-tree', '-r', '-z', '--diff-filter=A', index, files]);
  const added = fields.flatMap((field, position) => {
    const [, mode, , id] = field.split(' ');
    return position % 2 === 0 ? [`${mode} ${id}\t${fields[position + 1]}`] : [];
  });
  if (added.length === 0) return { tracked: files };
  return {
    tracked: await editTree(
      project,
      files,
      added.map((entry) => removalEntry(pathOfEntry(entry), files)),
    ),
    untracked: await editTree(project, undefined, added),
  };
}
