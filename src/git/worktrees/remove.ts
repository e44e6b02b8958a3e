import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SpecyardError } from '../../project/errors.ts';
import { statOf } from '../../project/file-cache.ts';
import { listFolder } from '../../project/folders.ts';
import { withLock } from '../../project/locks.ts';
import { realPath } from '../../project/paths.ts';
import { type Project, projectIn, requireRepo } from '../../project/project.ts';
import { listSome } from '../../project/wording.ts';
import { defaultBranch } from '../branches/base.ts';
import { unmergedCommits } from '../branches/delete.ts';
import { commitsHeldNowhereElse } from '../branches/detached.ts';
import { withCheckoutTurn } from '../checkout-turn.ts';
import { operationInProgress } from '../operation.ts';
import { readGitFile } from '../refs.ts';
import { git, tryGit } from '../run.ts';
import { captureContents } from '../snapshots/contents.ts';
import { takeSnapshot } from '../snapshots/store.ts';
import { listChanges } from '../status/read.ts';
import { listWorktrees, type Worktree } from './list.ts';
import { hiddenFiles, nestedWork } from './unsaved.ts';

export interface RemovedWorktree {
  path: string;
  branch?: string;
  /** A branch with unmerged commits is kept, even with `force`. */
  branchDeleted: boolean;
  snapshot?: string;
  /** Ignored files that were generated or too large for the snapshot. */
  notSaved: string[];
}

/** Removes a worktree after a snapshot, and its branch too if the base has all of it. Throws `unsaved_work`. */
export async function removeWorktree(project: Project, worktree: Worktree, force = false): Promise<RemovedWorktree> {
  const { path, branch } = worktree;
  if (worktree.main)
    throw new SpecyardError('bad_argument', `${path} is the main checkout. Name the branch of a linked worktree.`);
  if (worktree.locked) {
    throw new SpecyardError(
      'worktree_locked',
      `${path} is locked. If it is no longer in use, run "git worktree unlock" on it.`,
    );
  }
  if (worktree.missing)
    return { path, branch, branchDeleted: false, notSaved: [], snapshot: await forgetWorktree(project, worktree) };
  const checkout = projectIn(project, path);
  return withCheckoutTurn(checkout, async () => {
    const [changes, hidden] = [await listChanges(checkout), await hiddenFiles(checkout)];
    const nested = await nestedWork(checkout, changes, hidden);
    if (nested.length > 0) {
      throw new SpecyardError(
        'unsaved_work',
        `${path} holds other checkouts with work that no snapshot can save: ${listSome(nested)}. Push that work or move them out; "force" does not cover this.`,
      );
    }
    const commits = branch ? await unmergedCommits(project, branch) : await commitsHeldNowhereElse(checkout, 'HEAD');
    const operation = operationInProgress(requireRepo(checkout));
    const paths = (untracked: boolean): string[] =>
      changes.filter(({ status }) => (status === 'untracked') === untracked).map((change) => change.path);
    const unsaved = Object.entries({
      'edited files': paths(false),
      'untracked files': paths(true),
      'unmerged commits': commits,
      'an unfinished operation': operation ? [operation] : [],
    }).flatMap(([what, items]) => (items.length > 0 ? [`${what} (${listSome(items)})`] : []));
    if (unsaved.length > 0 && !force) {
      throw new SpecyardError(
        'unsaved_work',
        `${path} has ${unsaved.join('; ')}. Commit and merge them, or pass "force"; git_undo can then bring them back.`,
      );
    }
    const contents = await captureContents(checkout, hidden.saved);
    const snapshot = await takeSnapshot(project, {
      reason: `removal of the worktree of ${branch ?? path}`,
      checkout,
      contents,
    });
    const branchDeleted = branch !== undefined && commits.length === 0 && branch !== (await defaultBranch(project));
    // The call may have been made in the very folder that goes.
    const cwd = requireRepo(project).commonDir;
    await withLock(project, 'worktrees', () => git(project, ['worktree', 'remove', '--force', '--', path], { cwd }));
    if (branchDeleted) await git(project, ['branch', '--quiet', '-D', '--', branch], { cwd });
    return { path, branch, branchDeleted, snapshot, notSaved: hidden.dropped };
  });
}

/** Clears git's records of worktrees whose folders are gone. Their branches stay. */
export async function pruneWorktrees(project: Project): Promise<Worktree[]> {
  const gone = (await listWorktrees(project)).filter(({ missing, locked, main }) => missing && !locked && !main);
  for (const worktree of gone) await forgetWorktree(project, worktree);
  return gone;
}

/** The record may be all that holds the commits of a detached HEAD, or files that were staged: those are saved. */
export function forgetWorktree(project: Project, { path, branch, head }: Worktree): Promise<string | undefined> {
  return withLock(project, 'worktrees', async () => {
    const gitDir = recordOf(project, path);
    if (!gitDir) return undefined;
    if (statOf(join(gitDir, 'modules'))) {
      throw new SpecyardError(
        'unsaved_work',
        `The record of ${path} holds the repositories of its submodules, in ${gitDir}. Check them for unpushed commits, then run "git worktree prune".`,
      );
    }
    const env = { GIT_INDEX_FILE: join(gitDir, 'index') };
    const staged = statOf(env.GIT_INDEX_FILE) && (await tryGit(project, ['write-tree'], { env })).stdout.trim();
    const committed = head && (await git(project, ['rev-parse', `${head}^{tree}`]));
    const tree = staged || committed;
    const snapshot =
      tree && (!branch || tree !== committed)
        ? await takeSnapshot(project, {
            reason: `pruning of the worktree ${path}`,
            gone: { path, branch, head },
            contents: { index: tree, files: tree, unmerged: [] },
          })
        : undefined;
    // `git worktree prune` cannot be held to one worktree, and this is all that it does.
    rmSync(gitDir, { recursive: true });
    return snapshot;
  });
}

function recordOf(project: Project, path: string): string | undefined {
  const records = join(requireRepo(project).commonDir, 'worktrees');
  return listFolder(records)
    .map(({ name }) => join(records, name))
    .find((record) => realPath(resolve(record, readGitFile(join(record, 'gitdir'))?.trim() ?? '', '..')) === path);
}
