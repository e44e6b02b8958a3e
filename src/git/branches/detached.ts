import type { Project } from '../../project/project.ts';
import { branchTip, describeCommits } from '../refs.ts';
import { tryGit } from '../run.ts';

/** The branch that was last checked out here, of those that still exist. */
export async function branchLeftBehind(project: Project): Promise<string | undefined> {
  const args = ['reflog', 'show', '--max-count=50', '--grep-reflog=^checkout: ', '--format=%gs', 'HEAD', '--'];
  const { stdout } = await tryGit(project, args);
  for (const [, name = ''] of stdout.matchAll(/^checkout: moving from (\S+) to /gm)) {
    if (await branchTip(project, name)) return name;
  }
  return undefined;
}

/** The commits up to `tip` that no branch, tag or remote-tracking branch holds, apart from the branch `except`. */
export function commitsHeldNowhereElse(project: Project, tip: string, except?: string): Promise<string[]> {
  return describeCommits(project, [
    tip,
    '--not',
    ...(except ? [`--exclude=${except}`] : []),
    '--branches',
    '--tags',
    '--remotes',
  ]);
}
