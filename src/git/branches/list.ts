import { type Project, requireRepo } from '../../project/project.ts';
import { clip } from '../../project/wording.ts';
import { workingBranch } from '../head.ts';
import { git } from '../run.ts';
import { listStashes } from '../stashes/stack.ts';
import { listWorktrees } from '../worktrees/list.ts';
import { recordedBase } from './base.ts';

export interface ListedBranch {
  name: string;
  current: boolean;
  /** Of its last commit. */
  subject: string;
  upstream?: string;
  /** As recorded at its creation. */
  base?: string;
  /** Where it is checked out. */
  worktree?: string;
  /** How many stash entries were made on it. */
  stashes?: number;
}

/** Local branches: the current one, then by the date of their last commit. */
export async function listBranches(project: Project): Promise<ListedBranch[]> {
  const current = workingBranch(requireRepo(project));
  const format = '--format=%(refname:lstrip=2)%00%(upstream:short)%00%(contents:subject)';
  const [output, worktrees, stashes] = await Promise.all([
    git(project, ['for-each-ref', '--sort=-committerdate', format, 'refs/heads/']),
    listWorktrees(project),
    listStashes(project),
  ]);
  const branches: ListedBranch[] = [];
  for (const line of output ? output.split('\n') : []) {
    const [name = '', upstream, subject = ''] = line.split('\0');
    branches.push({
      name,
      current: name === current,
      subject: clip(subject, 80),
      upstream: upstream || undefined,
      base: await recordedBase(project, name),
      worktree: worktrees.find(({ branch }) => branch === name)?.path,
      stashes: stashes.filter(({ branch }) => branch === name).length || undefined,
    });
  }
  return branches.sort((a, b) => Number(b.current) - Number(a.current));
}
