import { realPath } from '../../project/paths.ts';
import type { Project } from '../../project/project.ts';
import { requireRepo } from '../../project/project.ts';
import { findRepository } from '../../project/repository.ts';
import { workingBranch } from '../head.ts';
import { git } from '../run.ts';

export interface Worktree {
  /** A real, absolute path. */
  path: string;
  /** During a rebase, the branch being rebased. Absent on a detached HEAD. */
  branch?: string;
  head?: string;
  /** The repository's own checkout, which cannot be removed. */
  main: boolean;
  /** By `git worktree lock`. */
  locked: boolean;
  /** Its folder was deleted or moved by hand. */
  missing: boolean;
}

export type ListedWorktree = Omit<Worktree, 'missing'> & { bare: boolean };

/** Reads `git worktree list --porcelain -z`. */
export function parseWorktrees(output: string): ListedWorktree[] {
  const records = output.split('\0\0').filter(Boolean);
  return records.map((record, position) => {
    const fields = record.split('\0');
    const value = (name: string): string | undefined =>
      fields.find((field) => field === name || field.startsWith(`${name} `))?.slice(name.length + 1);
    return {
      path: value('worktree') ?? '',
      branch: value('branch')?.replace(/^refs\/heads\//, ''),
      head: /^0*$/.test(value('HEAD') ?? '') ? undefined : value('HEAD'),
      main: position === 0,
      locked: value('locked') !== undefined,
      bare: value('bare') !== undefined,
    };
  });
}

/** Every checkout that git has on record, the main one first. */
export async function listWorktrees(project: Project): Promise<Worktree[]> {
  const { commonDir, gitDir, top } = requireRepo(project);
  const listed = parseWorktrees(await git(project, ['worktree', 'list', '--porcelain', '-z']));
  return listed
    .filter(({ bare }) => !bare)
    .map(({ bare: _, ...worktree }) => {
      // For a submodule, git names the git folder in place of the main checkout.
      const path = worktree.main && gitDir === commonDir ? top : realPath(worktree.path);
      const repo = findRepository(path);
      const missing = repo?.top !== path || repo.commonDir !== commonDir;
      return { ...worktree, path, missing, branch: missing ? worktree.branch : workingBranch(repo) };
    });
}

/** The checkout that has this branch, if any has. */
export async function worktreeOf(project: Project, branch: string): Promise<Worktree | undefined> {
  return (await listWorktrees(project)).find((worktree) => worktree.branch === branch);
}
