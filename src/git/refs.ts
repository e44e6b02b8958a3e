import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SpecyardError } from '../project/errors.ts';
import { cachedByStat, statOf } from '../project/file-cache.ts';
import { type Project, requireRepo } from '../project/project.ts';
import { clip } from '../project/wording.ts';
import { currentBranch } from './head.ts';
import { isValidRefName, MAX_NAME_LENGTH } from './ref-name.ts';
import { git, gitFailure, tryGit } from './run.ts';

const COMMIT_ID = /^[0-9a-f]{40,64}$/;

/** Git's own files, read as they are: unlike documents they have no size limit. */
export const readGitFile = cachedByStat((path, stats) => (stats.isFile() ? readFileSync(path, 'utf8') : undefined));

export function usesReftable(project: Project): boolean {
  return statOf(join(requireRepo(project).commonDir, 'reftable')) !== undefined;
}

/** What a full ref name such as `refs/heads/main` points to. Read from disk where the format allows. */
export async function readRef(project: Project, ref: string): Promise<string | undefined> {
  if (!isValidRefName(ref)) return undefined;
  if (usesReftable(project)) return findCommit(project, ref);
  const { commonDir } = requireRepo(project);
  const loose = readGitFile(join(commonDir, ref))?.trim();
  if (loose) return COMMIT_ID.test(loose) ? loose : findCommit(project, ref);
  const packed = readGitFile(join(commonDir, 'packed-refs')) ?? '';
  const end = packed.indexOf(` ${ref}\n`);
  return end < 0 ? undefined : packed.slice(packed.lastIndexOf('\n', end) + 1, end);
}

export function branchTip(project: Project, branch: string): Promise<string | undefined> {
  return readRef(project, `refs/heads/${branch}`);
}

/** Undefined before the first commit. */
export function headCommit(project: Project): Promise<string | undefined> {
  const branch = currentBranch(requireRepo(project));
  return branch ? branchTip(project, branch) : findCommit(project, 'HEAD');
}

export async function requireHead(project: Project): Promise<string> {
  const head = await headCommit(project);
  if (head) return head;
  throw new SpecyardError('no_commits', 'This branch has no commit yet. Make the first with git_commit.');
}

/** The commit that a user's words name. A branch wins over a tag of the same name. */
export async function requireCommit(project: Project, revision: string): Promise<string> {
  const commit = (await branchTip(project, revision)) ?? (await findCommit(project, revision));
  if (commit) return commit;
  throw new SpecyardError(
    'unknown_ref',
    `There is no branch or commit "${clip(revision, 80)}". See git_branch with action "list", or fetch first.`,
  );
}

export async function findCommit(project: Project, revision: string): Promise<string | undefined> {
  if (revision.length > MAX_NAME_LENGTH || /^[-^]|\0/.test(revision)) return undefined;
  const { ok, stdout } = await tryGit(project, ['rev-parse', '--quiet', '--verify', `${revision}^{commit}`]);
  return ok ? stdout.trim() : undefined;
}

/** A commit counts as its own ancestor. */
export async function isAncestor(project: Project, ancestor: string, descendant: string): Promise<boolean> {
  if (ancestor === descendant) return true;
  const args = ['merge-base', '--is-ancestor', ancestor, descendant];
  const result = await tryGit(project, args);
  if (result.exitCode > 1) throw gitFailure(args, result);
  return result.ok;
}

export interface Distance {
  /** Commits that only the first has. */
  ahead: number;
  behind: number;
  /** They have a common ancestor. */
  related: boolean;
}

const MAX_DISTANCES = 500;
const distances = new Map<string, Distance>();

/** Takes commit ids. Their history never changes, unless a shallow clone is deepened, so the answer is remembered. */
export async function distance(project: Project, commit: string, other: string): Promise<Distance> {
  if (commit === other) return { ahead: 0, behind: 0, related: true };
  const range = `${commit}...${other}`;
  const key = range + (readGitFile(join(requireRepo(project).commonDir, 'shallow')) ?? '');
  const known = distances.get(key);
  if (known) return known;
  const counts = await git(project, ['rev-list', '--left-right', '--count', range, '--']);
  const [ahead = 0, behind = 0] = counts.split('\t').map(Number);
  const related = ahead === 0 || behind === 0 || (await tryGit(project, ['merge-base', commit, other])).ok;
  if (distances.size >= MAX_DISTANCES) distances.clear();
  if (COMMIT_ID.test(commit) && COMMIT_ID.test(other)) distances.set(key, { ahead, behind, related });
  return { ahead, behind, related };
}

/** `a1b2c3d subject` for each commit that `rev-list` selects, newest first. */
export async function describeCommits(project: Project, selection: readonly string[]): Promise<string[]> {
  const output = await git(project, ['rev-list', '--no-commit-header', '--format=%h %s', ...selection, '--']);
  return output ? output.split('\n').map((line) => clip(line, 100)) : [];
}

export function shortId(commit: string): string {
  return commit.slice(0, 10);
}
