import { defaultBranch, findBase } from '../../git/branches/base.ts';
import { purposeOf } from '../../git/branches/names.ts';
import { currentBranch } from '../../git/head.ts';
import { branchTip, describeCommits } from '../../git/refs.ts';
import { isSpawnedAgent } from '../../project/caller.ts';
import type { Project } from '../../project/project.ts';
import { checkoutAt } from './checkout.ts';
import type { Hook } from './protocol.ts';
import { returnEdits } from './set-aside.ts';

const COMMITS_SHOWN = 3;

const userPromptSubmit: Hook = async ({ cwd }, caller) => {
  const project = checkoutAt(cwd, caller);
  return project && { facts: [await returnEdits(project), await purposeFact(project)] };
};
export default userPromptSubmit;

/** A spawned agent is given its branch, so it has nothing to notice. */
async function purposeFact(project: Project): Promise<string | undefined> {
  const branch = currentBranch(project.repo);
  const wanted = project.config['branch.unrelatedWorkDetection'] && !isSpawnedAgent(project.caller);
  if (!wanted || !branch || branch === (await defaultBranch(project))) return undefined;
  const [tip, base] = [await branchTip(project, branch), await findBase(project, branch)];
  const commits =
    tip && base ? await describeCommits(project, [`--max-count=${COMMITS_SHOWN}`, `${base.commit}..${tip}`]) : [];
  const purpose = purposeOf(project.config, branch);
  if (!purpose && commits.length === 0) return undefined;
  const history = commits.length > 0 ? ` Its last commits: ${commits.join('; ')}.` : '';
  return `The branch is ${branch}${purpose ? `, for "${purpose.description}"` : ''}.${history}`;
}
