import type { Project } from '../../project/project.ts';
import { withSettledCheckout } from '../checkout-turn.ts';
import { commitTree, editTree, fromRaw, pathOfEntry, rawFields } from '../objects.ts';
import { type Conflict, conflictsInTree } from '../rebase/conflicts.ts';
import { requireHead } from '../refs.ts';
import { git, tryGit } from '../run.ts';
import { type Contents, isAllIn, replaceContents } from '../snapshots/contents.ts';
import { takeSnapshot } from '../snapshots/store.ts';
import { mergeInMemory, type TreeMerge } from '../tree-merge.ts';
import { captureForStash } from './save.ts';
import { removeEntry, type Stash } from './stack.ts';

export interface Applied {
  /**
   * `conflict`: it was applied, with markers. `blocked`: it clashes with uncommitted edits, and nothing changed.
   * The entry is kept in both cases.
   */
  outcome: 'applied' | 'popped' | 'conflict' | 'blocked';
  conflicts: Conflict[];
  /** Absent when nothing was at stake. */
  snapshot?: string;
  /** What was staged came back unstaged, because it no longer fits the index. */
  unstaged?: boolean;
}

/** Git labels the halves of a conflict with the names it was given. These are private to each worktree. */
const [BASE_LABEL, MINE_LABEL] = ['refs/worktree/base', 'refs/worktree/mine'];

/**
 * Works the result out in memory, then writes it in one step. `git stash apply` can stop halfway, with the staged
 * state lost or the untracked files left out. `minor` is for edits that Specyard itself set aside, and
 * `saved` for those that a snapshot holds already.
 */
export function applyStash(
  project: Project,
  stash: Stash,
  { pop = false, minor = false, saved = false } = {},
): Promise<Applied> {
  return withSettledCheckout(project, async () => {
    const stashed = await stashedContents(project, stash);
    const present = await captureForStash(project, await stashedPaths(project, stash, stashed.files));
    const files = await mergeOnto(project, stash.parent, present.files, stashed.files);
    const conflicts = await conflictsInTree(project, files.tree, files.unmerged);
    if (!files.clean && (await touchesEdits(project, present, files))) return { outcome: 'blocked', conflicts };

    const index = await mergeOnto(project, stash.parent, present.index, stashed.index);
    const leaving = pop && files.clean;
    const head = await requireHead(project);
    // A snapshot of that would hide, in the list, the step that the person wants to undo.
    const risksNothing = minor && (saved || stash.parent === head) && (await isAllIn(project, head, present));
    const snapshot = risksNothing
      ? undefined
      : await takeSnapshot(project, {
          reason: `${pop ? 'pop' : 'apply'} of the stash "${stash.message}"`,
          contents: present,
          stashes: leaving ? [{ id: stash.id, subject: stash.subject }] : [],
          minor,
        });
    const wanted = { index: index.clean ? index.tree : present.index, files: files.tree, unmerged: files.unmerged };
    await replaceContents(project, present, wanted);
    if (leaving) await removeEntry(project, stash.id);
    const outcome = files.clean ? (pop ? 'popped' : 'applied') : 'conflict';
    return { outcome, conflicts, snapshot, unstaged: (files.clean && !index.clean) || undefined };
  });
}

/** The entry's index, and its files with the untracked ones among them. */
export async function stashedContents(project: Project, { id }: Stash): Promise<Contents> {
  const [tracked = '', index = ''] = (await git(project, ['rev-parse', `${id}^{tree}`, `${id}^2^{tree}`])).split('\n');
  const listing = await tryGit(project, ['ls-tree', '-r', '-z', `${id}^3`]);
  const untracked = listing.bytes.toString('latin1').split('\0').filter(Boolean);
  return { index, files: untracked.length > 0 ? await editTree(project, tracked, untracked) : tracked, unmerged: [] };
}

export async function stashedPaths(project: Project, { parent }: Stash, files: string): Promise<string[]> {
  return (await changedPaths(project, parent, files)).map(fromRaw);
}

function changedPaths(project: Project, from: string, to: string): Promise<string[]> {
  return rawFields(project, ['diff-tree', '-r', '-z', '--name-only', from, to]);
}

async function touchesEdits(project: Project, present: Contents, { unmerged }: TreeMerge): Promise<boolean> {
  const head = await requireHead(project);
  const edited = new Set([
    ...(await changedPaths(project, head, present.files)),
    ...(await changedPaths(project, head, present.index)),
  ]);
  // A conflict without entries, over a renamed folder for one, could not be shown in the index.
  return unmerged.length === 0 || unmerged.some((entry) => edited.has(pathOfEntry(entry)));
}

/** Merges two trees that both grew from the commit `ancestor`. */
async function mergeOnto(project: Project, ancestor: string, base: string, mine: string): Promise<TreeMerge> {
  const original = await git(project, ['rev-parse', `${ancestor}^{tree}`]);
  if (base === original || mine === original)
    return { tree: base === original ? mine : base, clean: true, unmerged: [] };
  const [first, second] = await Promise.all([base, mine].map((tree) => commitTree(project, tree, [ancestor], 'stash')));
  await git(project, ['update-ref', '--stdin'], {
    input: `update ${BASE_LABEL} ${first}\nupdate ${MINE_LABEL} ${second}\n`,
  });
  try {
    return await mergeInMemory(project, BASE_LABEL, MINE_LABEL);
  } finally {
    await git(project, ['update-ref', '--stdin'], { input: `delete ${BASE_LABEL}\ndelete ${MINE_LABEL}\n` });
  }
}
