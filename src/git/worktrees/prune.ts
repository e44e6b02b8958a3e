import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SpecyardError } from '../../project/errors.ts';
import { statOf } from '../../project/file-cache.ts';
import { listFolder } from '../../project/folders.ts';
import { withLock } from '../../project/locks.ts';
import { realPath } from '../../project/paths.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { readGitFile } from '../refs.ts';
import { git, tryGit } from '../run.ts';
import { takeSnapshot } from '../snapshots/store.ts';
import { listWorktrees, type Worktree } from './list.ts';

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
    if (statOf(join(path, '.git'))) {
      throw new SpecyardError(
        'unsaved_work',
        `${path} is still there, but has lost its link to this repository. Run "git worktree repair" here.`,
      );
    }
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
