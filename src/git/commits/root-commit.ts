import type { Project } from '../../project/project.ts';
import { withCheckoutTurn } from '../checkout-turn.ts';
import { commitTree, editTree } from '../objects.ts';
import { headCommit } from '../refs.ts';
import { git, tryGit } from '../run.ts';

const MESSAGE = 'chore: start the repository\n';

/**
 * A branch exists only from its first commit. Leaving it before that would leave the next branch without a base to
 * rebase on or be merged into, so it gets an empty one. What is staged stays staged.
 */
export function ensureRootCommit(project: Project): Promise<void> {
  return withCheckoutTurn(project, async () => {
    if (await headCommit(project)) return;
    const tree = await editTree(project, undefined, []);
    const own = await tryGit(project, ['commit-tree', tree], { input: MESSAGE });
    // On a new machine git may not know the user's name yet.
    const commit = own.ok ? own.stdout.trim() : await commitTree(project, tree, [], MESSAGE);
    await git(project, ['update-ref', 'HEAD', commit, '']);
  });
}
