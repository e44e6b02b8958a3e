import type { Config } from '../../project/config/settings.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { withSettledCheckout } from '../checkout-turn.ts';
import { currentBranch } from '../head.ts';
import { hookOrGitFailure } from '../hook-failure.ts';
import { operationInProgress } from '../operation.ts';
import { git, splitNul, tryGit } from '../run.ts';
import { takeSnapshot } from '../snapshots/store.ts';
import { PARKED_FOR } from '../stashes/parked.ts';
import { captureForStash, stashContents } from '../stashes/save.ts';
import { taskMergeArgs } from '../task-merge.ts';
import { type RebaseResult, stoppedAtConflict, withEditsBack } from './outcome.ts';
import { findTarget, type Target } from './target.ts';

export interface RebaseRequest {
  /** A branch, tag or commit. Default: the base. */
  onto?: string;
  /** Default: `rebase.conflictStrategy`. */
  strategy?: Config['rebase.conflictStrategy'];
}

type Method = 'rebase' | 'merge';

const REBASE_HOOKS = ['pre-rebase', 'prepare-commit-msg'];
export const MERGE_HOOKS = ['pre-merge-commit', 'prepare-commit-msg', 'commit-msg'];

/** Rebases the checked-out branch, after a snapshot, with uncommitted edits set aside meanwhile. */
export function startRebase(project: Project, { onto, strategy }: RebaseRequest = {}): Promise<RebaseResult> {
  const chosen = strategy ?? project.config['rebase.conflictStrategy'];
  return integrate(project, onto, chosen === 'merge-fallback' ? ['rebase', 'merge'] : ['rebase'], chosen === 'abort');
}

/** The same, but merges `onto` into the checked-out branch. */
export function startMerge(project: Project, { onto, strategy }: RebaseRequest = {}): Promise<RebaseResult> {
  return integrate(project, onto, ['merge'], (strategy ?? project.config['rebase.conflictStrategy']) === 'abort');
}

/** Tries each method in turn. Only the last may stay at a conflict, and only without `rollBack`. */
function integrate(
  project: Project,
  onto: string | undefined,
  methods: readonly Method[],
  rollBack: boolean,
): Promise<RebaseResult> {
  return withSettledCheckout(project, async () => {
    const target = await findTarget(project, onto);
    if (target.upToDate) return { outcome: 'up_to_date', onto: target.onto, conflicts: [] };
    const contents = await captureForStash(project, await pathsWrittenOnTheWay(project, target));
    const branch = currentBranch(project.repo) ?? 'HEAD';
    const reason =
      methods[0] === 'rebase' ? `rebase of ${branch} onto ${target.onto}` : `merge of ${target.onto} into ${branch}`;
    const common = { onto: target.onto, snapshot: await takeSnapshot(project, { reason, contents }) };
    const edits = await stashContents(project, PARKED_FOR.operation, contents);
    let result: RebaseResult = { outcome: 'aborted', conflicts: [] };
    try {
      for (const method of methods) {
        result = await attempt(project, method, target);
        if (result.outcome !== 'conflict') break;
        if (!rollBack && method === methods.at(-1)) return { ...common, ...result, stash: edits?.id };
        await git(project, [method, '--abort']);
        result = {
          ...result,
          outcome: 'aborted',
          notice: 'It was rolled back at the conflict (rebase.conflictStrategy).',
        };
      }
    } catch (error) {
      const unfinished = operationInProgress(requireRepo(project));
      if (unfinished) await git(project, [unfinished, '--abort']);
      await withEditsBack(project, result, edits);
      throw error;
    }
    return withEditsBack(project, { ...common, ...result }, edits);
  });
}

async function attempt(project: Project, method: Method, { onto, commit }: Target): Promise<RebaseResult> {
  const message = `Merge ${onto} into ${currentBranch(project.repo) ?? 'HEAD'}`;
  const args =
    method === 'rebase'
      ? [...taskMergeArgs(project), 'rebase', '--quiet', commit]
      : mergeCommand(project, commit, message);
  const result = await tryGit(project, args);
  if (result.ok) return { outcome: method === 'rebase' ? 'rebased' : 'merged', conflicts: [] };
  const stopped = await stoppedAtConflict(project);
  if (stopped.conflicts.length > 0) return stopped;
  throw await hookOrGitFailure(project, method === 'rebase' ? REBASE_HOOKS : MERGE_HOOKS, args, result);
}

export function mergeCommand(project: Project, commit: string, message: string): string[] {
  // A branch's own merge options could squash the merge, or settle its conflicts unseen.
  const plain = ['-c', `branch.${(currentBranch(project.repo) ?? 'HEAD').replaceAll('=', '')}.mergeOptions=`];
  return [...taskMergeArgs(project), ...plain, 'merge', '--quiet', '--message', message, commit];
}

/** A commit that added a file, which a later one took out and ignored, would write over that file and then delete it. */
async function pathsWrittenOnTheWay(project: Project, { head, commit }: Target): Promise<string[]> {
  const commits = await git(project, ['rev-list', `${head}...${commit}`, '--']);
  const args = ['diff-tree', '--stdin', '-r', '-z', '--no-commit-id', '--name-only', '--diff-filter=AD'];
  return splitNul(await git(project, args, { input: `${commits}\n` }));
}
