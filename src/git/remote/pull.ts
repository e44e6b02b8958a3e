import { SpecyardError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import { lines, plural } from '../../project/wording.ts';
import { fastForward } from '../branches/move.ts';
import type { Conflict } from '../rebase/conflicts.ts';
import type { RebaseResult } from '../rebase/outcome.ts';
import { startMerge, startRebase } from '../rebase/start.ts';
import { fetchBranch, fetchRemote } from './fetch.ts';
import { divergenceFrom } from './force.ts';
import { MAX_LISTED_COMMITS, type Step } from './outcome.ts';
import {
  branchToSync,
  labelOf,
  missingRemote,
  pushTarget,
  type RemoteBranch,
  readRemotes,
  upstreamOf,
} from './target.ts';

export const STRATEGIES = ['rebase', 'merge'] as const;
export type Strategy = (typeof STRATEGIES)[number];

export type Integrated = Step<'rebased' | 'merged' | 'conflict' | 'aborted'> & { conflicts?: Conflict[] };
type Pulled =
  Integrated | Step<'fast_forwarded' | 'up_to_date' | 'diverged' | 'not_on_remote' | 'offline' | 'no_remote'>;

/** Takes in the upstream's commits. Only a fast-forward happens without a `strategy`. */
export async function pullBranch(project: Project, strategy: Strategy | undefined): Promise<Pulled> {
  const branch = branchToSync(project);
  const remotes = await readRemotes(project);
  const source = upstreamOf(remotes, branch) ?? (await pushTarget(project, remotes, branch));
  const label = labelOf(source);
  const fetched =
    missingRemote(project, remotes, source.remote) ??
    (await fetchRemote(project, source.remote)) ??
    (await fetchBranch(project, source));
  if ('outcome' in fetched) return fetched;
  if (!fetched.tip)
    return {
      outcome: 'not_on_remote',
      message: `There is no ${label} to pull: it was never pushed, or has been deleted.`,
    };

  const { outcome, reason = '' } = await fastForward(project, branch, fetched.tip);
  if (outcome === 'blocked') throw new SpecyardError('edits_in_the_way', reason);
  if (outcome === 'moved') return { outcome: 'fast_forwarded', message: `Moved ${branch} forward to ${label}.` };
  if (outcome === 'up_to_date') return { outcome, message: `${branch} has every commit of ${label}.` };
  if (!strategy) return offerStrategies(project, branch, source, fetched.tip);
  const integrate = strategy === 'rebase' ? startRebase : startMerge;
  return asStep(await integrate(project, { onto: label }), branch);
}

/** A rebase or merge that a step with the remote began. */
export function asStep(
  { outcome, onto, conflicts, stoppedAt, snapshot, notice }: RebaseResult,
  branch: string,
): Integrated {
  const ended = outcome === 'merged' || outcome === 'conflict' || outcome === 'aborted' ? outcome : 'rebased';
  const clash = `${branch} conflicts with ${onto}${stoppedAt ? ` at ${stoppedAt}` : ''}.`;
  const fact = {
    rebased: `Rebased ${branch} onto ${onto}.`,
    merged: `Merged ${onto} into ${branch}.`,
    conflict: clash,
    aborted: clash,
  };
  return { outcome: ended, message: lines(fact[ended], notice), snapshot, ...(conflicts.length > 0 && { conflicts }) };
}

async function offerStrategies(project: Project, branch: string, source: RemoteBranch, tip: string): Promise<Pulled> {
  const { replaced = [], unintegrated = [] } = (await divergenceFrom(project, branch, tip)) ?? {};
  const theirs = `${labelOf(source)} has ${plural(replaced.length, 'commit')}`;
  const choice = 'Pull again with strategy "rebase" (your commits go on top) or "merge".';
  const message =
    unintegrated.length > 0
      ? `${theirs} that ${branch} lacks, and ${branch} has its own. ${choice}`
      : `${theirs} that ${branch} has since rewritten or dropped. Push with force: true to replace them, or take them back in: ${choice}`;
  return { outcome: 'diverged', message, commits: replaced.slice(0, MAX_LISTED_COMMITS) };
}
