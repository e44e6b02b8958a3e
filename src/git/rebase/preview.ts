import type { Project } from '../../project/project.ts';
import { commitTree } from '../objects.ts';
import { requireNoOperation } from '../operation.ts';
import { describeCommits } from '../refs.ts';
import { git } from '../run.ts';
import { mergeInMemory, type TreeMerge } from '../tree-merge.ts';
import { conflictsInTree } from './conflicts.ts';
import type { RebaseResult } from './outcome.ts';
import { findTarget, type Target } from './target.ts';

const MAX_REPLAYED = 200;

/**
 * Replays the commits in memory, as a rebase would, up to the first conflict. One merge of the two tips would miss
 * a conflict in a commit that a later one takes back.
 */
export async function previewRebase(project: Project, onto: string | undefined): Promise<RebaseResult> {
  requireNoOperation(project);
  const target = await findTarget(project, onto);
  const clean: RebaseResult = { outcome: target.upToDate ? 'up_to_date' : 'clean', onto: target.onto, conflicts: [] };
  const judge = async ({ tree, unmerged }: TreeMerge): Promise<RebaseResult> => ({
    ...clean,
    outcome: 'conflict',
    conflicts: await conflictsInTree(project, tree, unmerged),
    notice: 'This is a preview: nothing has changed.',
  });
  const commits = target.upToDate ? [] : await commitsToReplay(project, target);
  if (commits.length > MAX_REPLAYED || commits.some(({ parent }) => !parent)) {
    const merged = await mergeInMemory(project, target.commit, target.head);
    const notice = 'Only the two tips were compared, so single commits may differ. Nothing has changed.';
    return { ...(merged.clean ? clean : await judge(merged)), notice };
  }
  let tree = `${target.commit}^{tree}`;
  for (const { id, parent } of commits) {
    project.caller.signal.throwIfAborted();
    // With the commit's own parent beneath the work so far, a merge is a cherry-pick.
    const merged = await mergeInMemory(project, await commitTree(project, tree, [parent], 'preview'), id);
    if (!merged.clean) return { ...(await judge(merged)), stoppedAt: (await describeCommits(project, ['-1', id]))[0] };
    tree = merged.tree;
  }
  return clean;
}

async function commitsToReplay(project: Project, { commit, head }: Target): Promise<{ id: string; parent: string }[]> {
  const selection = [
    '--reverse',
    '--topo-order',
    '--no-merges',
    '--cherry-pick',
    '--right-only',
    `${commit}...${head}`,
  ];
  const output = await git(project, ['rev-list', '--parents', ...selection, '--']);
  return (output ? output.split('\n') : []).map((line) => {
    const [id = '', parent = ''] = line.split(' ');
    return { id, parent };
  });
}
