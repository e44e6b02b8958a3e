import { SpecyardError } from '../../project/errors.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { listSome } from '../../project/wording.ts';
import { withCheckoutTurn } from '../checkout-turn.ts';
import { screenChanges } from '../commits/guards.ts';
import { COMMIT_HOOKS } from '../commits/record.ts';
import { hookOrGitFailure } from '../hook-failure.ts';
import { howToFinish, type Operation, operationInProgress } from '../operation.ts';
import { tryGit } from '../run.ts';
import { editsInTheWay } from '../snapshots/contents.ts';
import { listChanges } from '../status/read.ts';
import { taskMergeArgs } from '../task-merge.ts';
import { type RebaseResult, stoppedAtConflict, withEditsBack } from './outcome.ts';
import { editsSetAside, snapshotMidway, untrackedAtRisk } from './set-aside.ts';

/* These work from git's own record of the operation, so any process can finish what another, or plain git, began. */

export function continueOperation(project: Project): Promise<RebaseResult> {
  return withCheckoutTurn(project, async () => {
    const operation = requireOperation(project);
    const changes = await listChanges(project);
    if (changes.some(({ status }) => status === 'conflicted')) return stoppedAtConflict(project);
    const unstaged = changes.filter((change) => change.unstaged && change.status !== 'untracked' && !change.submodule);
    if (unstaged.length > 0 && operation === 'rebase') {
      throw new SpecyardError(
        'edits_in_the_way',
        `A rebase cannot go on with unstaged edits, and ${listSome(unstaged.map(({ path }) => path))} changed. Add each to the commit with "resolve" and take "edited", or take the edit back.`,
      );
    }
    await screenChanges(
      project,
      changes.filter(({ staged }) => staged),
      'index',
    );
    const atRisk = (await untrackedAtRisk(project)).length > 0;
    const snapshot = atRisk ? await snapshotMidway(project, `continuation of a ${operation}`, true) : undefined;
    return { ...(await advance(project, operation, '--continue')), snapshot };
  });
}

/** Leaves out the commit that did not apply. */
export function skipCommit(project: Project): Promise<RebaseResult> {
  return withCheckoutTurn(project, async () => {
    const operation = requireOperation(project);
    if (operation === 'merge')
      throw new SpecyardError('bad_argument', `A merge has no commit to skip. ${howToFinish(operation)}`);
    const snapshot = await snapshotMidway(project, `skip of a commit in a ${operation}`, true);
    return { ...(await advance(project, operation, '--skip')), snapshot };
  });
}

/** Goes back to where the rebase or merge began. What was resolved so far is in the snapshot. */
export function abortOperation(project: Project): Promise<RebaseResult> {
  return withCheckoutTurn(project, async () => {
    const operation = requireOperation(project);
    const edits = await editsSetAside(project);
    const snapshot = await snapshotMidway(project, `abort of a ${operation}`, false);
    const aborted = await tryGit(project, [operation, '--abort']);
    if (!aborted.ok) throw editsInTheWay(project, aborted.stderr);
    return withEditsBack(project, { outcome: 'aborted', conflicts: [], snapshot }, edits);
  });
}

async function advance(project: Project, operation: Operation, step: '--continue' | '--skip'): Promise<RebaseResult> {
  const edits = await editsSetAside(project);
  const args = [...taskMergeArgs(project), operation, step];
  const result = await tryGit(project, args);
  if (!operationInProgress(requireRepo(project))) {
    return withEditsBack(project, { outcome: operation === 'rebase' ? 'rebased' : 'merged', conflicts: [] }, edits);
  }
  const stopped = await stoppedAtConflict(project);
  if (stopped.conflicts.length > 0) return stopped;
  // An interactive rebase, begun with plain git, also stops where it was told to.
  if (result.ok) return { ...stopped, outcome: 'resolved', notice: 'It stopped as planned. Call "continue" to go on.' };
  if (result.stderr.includes('would be overwritten')) throw editsInTheWay(project, result.stderr);
  throw await hookOrGitFailure(project, COMMIT_HOOKS, args, result);
}

function requireOperation(project: Project): Operation {
  const operation = operationInProgress(requireRepo(project));
  if (operation && operation !== 'bisect') return operation;
  throw new SpecyardError(
    'no_operation',
    'No rebase or merge is in progress. See git_status; git_undo takes back a finished one.',
  );
}
