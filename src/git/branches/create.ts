import { SpecyardError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import { withSettledCheckout } from '../checkout-turn.ts';
import { currentBranch } from '../head.ts';
import { branchTip, headCommit, readRef, requireCommit } from '../refs.ts';
import { addedPaths } from '../snapshots/contents.ts';
import { bringBack, PARKED_FOR, type Returned } from '../stashes/parked.ts';
import { saveStash } from '../stashes/save.ts';
import { recordBase, remoteTip } from './base.ts';
import { requireValidBranchName } from './names.ts';
import { checkOut, keepDetachedCommits } from './switch.ts';

export interface CreatedBranch extends Partial<Returned> {
  branch: string;
  /** The branch recorded as its base. */
  base?: string;
}

export interface StartingPoint {
  /** Absent in a repository without commits. */
  commit?: string;
  /** The branch to record as the base, if the point is one. */
  base?: string;
}

/**
 * Creates a branch at `base` (default: HEAD) and checks it out, taking uncommitted edits along. The name is held to
 * git's rules only; see `branchNameProblem` for the project's.
 */
export function createBranch(project: Project, name: string, base?: string): Promise<CreatedBranch> {
  return withSettledCheckout(project, async () => {
    await requireNewBranch(project, name);
    const [head, start] = [await headCommit(project), await startingPoint(project, base)];
    const elsewhere = head && start.commit && start.commit !== head ? start.commit : undefined;
    if (elsewhere) await keepDetachedCommits(project);
    const edits =
      head && elsewhere && (await saveStash(project, PARKED_FOR.switch, await addedPaths(project, head, elsewhere)));
    let returned: Returned | undefined;
    try {
      await checkOut(project, name, ['--no-track', '--create', name, ...(start.commit ? [start.commit] : [])]);
      if (start.base) await recordBase(project, name, start.base);
    } finally {
      if (edits) returned = await bringBack(project, edits);
    }
    return { branch: name, base: start.base, ...returned };
  });
}

export async function requireNewBranch(project: Project, name: string): Promise<void> {
  if (!(await branchTip(project, requireValidBranchName(name)))) return;
  throw new SpecyardError('branch_exists', `The branch ${name} exists already. Switch to it, or choose another name.`);
}

/** Where a new branch starts: at what `base` names, else at HEAD. */
export async function startingPoint(project: Project, base: string | undefined): Promise<StartingPoint> {
  const current = currentBranch(project.repo);
  if (!base || base === current) {
    const commit = await headCommit(project);
    return { commit, base: commit && current };
  }
  const tip = (await branchTip(project, base)) ?? (await remoteTip(project, base));
  if (tip) return { commit: tip, base };
  const isRemote = await readRef(project, `refs/remotes/${base}`);
  return { commit: await requireCommit(project, base), base: isRemote && base.slice(base.indexOf('/') + 1) };
}
