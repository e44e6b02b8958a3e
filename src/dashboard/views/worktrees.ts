import { listWorktrees } from '../../git/worktrees/list.ts';
import { describeWorktree } from '../../git/worktrees/overview.ts';
import { formatError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import type { Views } from './shapes.ts';

export async function worktreesView(project: Project): Promise<Views['worktrees']> {
  if (!project.repo) return null;
  const rows = (await listWorktrees(project)).map((worktree) =>
    describeWorktree(project, worktree).catch((error) => ({ path: worktree.path, problem: formatError(error) })),
  );
  return Promise.all(rows);
}
