import type { Project } from '../../project/project.ts';
import { plural } from '../../project/wording.ts';
import { withSettledCheckout } from '../checkout-turn.ts';
import { currentBranch } from '../head.ts';
import { requireHead } from '../refs.ts';
import { worktreeOf } from '../worktrees/list.ts';
import { defaultBranch, recordBase } from './base.ts';
import { createBranch } from './create.ts';
import { branchLeftBehind, commitsHeldNowhereElse } from './detached.ts';
import { buildBranchName } from './names.ts';
import { type Switched, switchBranch } from './switch.ts';

export interface Recovered extends Switched {
  outcome: 'recovered' | 'unchanged';
  base?: string;
}

/**
 * Leaves a detached HEAD. Commits made there get a branch of their own, `name` if given; without any, it goes back
 * to the branch it came from. Edits go along either way.
 */
export function recoverDetachedHead(project: Project, name: string | undefined): Promise<Recovered> {
  return withSettledCheckout(project, async () => {
    const current = currentBranch(project.repo);
    if (current) return { outcome: 'unchanged', branch: current, notice: 'HEAD is not detached.' };
    const head = await requireHead(project);
    const { length } = await commitsHeldNowhereElse(project, head);
    const base = (await branchLeftBehind(project)) ?? (await defaultBranch(project));
    if (length === 0 && !name && base && !(await worktreeOf(project, base))) {
      return { outcome: 'recovered', ...(await switchBranch(project, base)) };
    }
    const types = project.config['branch.types'];
    const parts = { type: types.includes('chore') ? 'chore' : types[0], description: `recovered ${head.slice(0, 7)}` };
    const { branch } = await createBranch(project, name ?? buildBranchName(project.config, parts));
    if (base) await recordBase(project, branch, base);
    return {
      outcome: 'recovered',
      branch,
      base,
      notice: length > 0 ? `It keeps ${plural(length, 'commit')} that no branch held.` : undefined,
    };
  });
}
