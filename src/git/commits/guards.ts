import { SpecyardError } from '../../project/errors.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { listSome } from '../../project/wording.ts';
import { defaultBranch } from '../branches/base.ts';
import { peekAt } from '../checkout-files.ts';
import { currentBranch } from '../head.ts';
import { readBlobs } from '../objects.ts';
import { countRegions } from '../rebase/markers.ts';
import { headCommit } from '../refs.ts';
import type { Change } from '../status/parse.ts';
import { looksSecret } from './secrets.ts';

/** Where the content to be committed lies. */
export type Source = 'index' | 'files';

const BLOBS_PER_READ = 200;

/** `git.protectDefaultBranch` as it applies to a commit here and now. The first commit has nowhere else to go. */
export async function branchProtection(project: Project): Promise<'warn' | 'block' | 'off'> {
  const level = project.config['git.protectDefaultBranch'];
  return level !== 'off' && (await isOnDefaultBranch(project)) ? level : 'off';
}

export async function isOnDefaultBranch(project: Project): Promise<boolean> {
  const branch = currentBranch(requireRepo(project));
  return branch !== undefined && branch === (await defaultBranch(project)) && (await headCommit(project)) !== undefined;
}

export function protectedBranch(branch: string | undefined, remedy: string): SpecyardError {
  return new SpecyardError(
    'protected_branch',
    `${branch} takes no direct commits (git.protectDefaultBranch). ${remedy}`,
  );
}

/** Refuses new conflict markers, and returns the new files that look like secrets. */
export async function screenChanges(project: Project, changes: readonly Change[], source: Source): Promise<string[]> {
  const files = changes.filter((change) => change.status !== 'deleted' && !change.submodule);
  const marked: { path: string; before: string; regions: number }[] = [];
  const secrets: string[] = [];
  for (let start = 0; start < files.length; start += BLOBS_PER_READ) {
    const batch = files.slice(start, start + BLOBS_PER_READ);
    const staged =
      source === 'index'
        ? await readBlobs(
            project,
            batch.map(({ path }) => `:0:${path}`),
          )
        : undefined;
    batch.forEach(({ path, status, from }, position) => {
      const content = staged ? staged[position] : peekAt(project, path);
      const regions = countRegions(content);
      if (regions > 0) marked.push({ path, before: `HEAD:${from ?? path}`, regions });
      if ((status === 'added' || status === 'untracked') && looksSecret(path, content)) secrets.push(path);
    });
  }
  // A manual or a test may hold markers on purpose, and must stay editable.
  const committed = await readBlobs(
    project,
    marked.map(({ before }) => before),
  );
  const fresh = marked.filter(({ regions }, position) => regions > countRegions(committed[position]));
  if (fresh.length > 0) throw markersLeft(fresh.map(({ path }) => path));
  return secrets;
}

export function markersLeft(paths: readonly string[]): SpecyardError {
  return new SpecyardError(
    'conflicted_file',
    `There are conflict markers in ${listSome(paths)}. Edit each marked region to the text you want, then try again.`,
  );
}

export function unresolvedConflicts(paths: readonly string[]): SpecyardError {
  return new SpecyardError(
    'conflicted_file',
    `There are unresolved conflicts in ${listSome(paths)}. Settle each with git_rebase "resolve" first.`,
  );
}
