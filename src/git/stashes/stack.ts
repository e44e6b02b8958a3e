import { basename, join } from 'node:path';
import { withLock } from '../../project/locks.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { workingBranch } from '../head.ts';
import { readGitFile, readRef } from '../refs.ts';
import { git, splitNul } from '../run.ts';

/** All worktrees share one stack, and positions shift. So an entry is known by its commit id and its branch. */
export interface Stash {
  id: string;
  /** The commit it was made on. */
  parent: string;
  branch: string;
  message: string;
  /** ISO 8601. */
  time: string;
  /** As `git stash list` shows it. */
  subject: string;
}

/** Reads `git stash list -z` in the format that `listStashes` asks for. */
export function parseStashes(output: string): Stash[] {
  return splitNul(output).map((record) => {
    const [ids = '', time = '', subject = ''] = record.split('\n');
    const [id = '', parent = ''] = ids.split(' ');
    const [start = '', branch = ''] = /^(?:WIP on|On) ([^:]+): ?/.exec(subject) ?? [];
    return { id, parent, branch, message: subject.slice(start.length), time, subject };
  });
}

let lastListed: { log: string; stashes: readonly Stash[] } | undefined;

/** Newest first. */
export async function listStashes(project: Project): Promise<readonly Stash[]> {
  if (!(await readRef(project, 'refs/stash'))) return [];
  // The stack is this file, so while its text is the same, so is the list. That spares git_status a second process.
  const readLog = (): string | undefined => readGitFile(join(requireRepo(project).commonDir, 'logs/refs/stash'));
  const log = readLog();
  if (log && log === lastListed?.log) return lastListed.stashes;
  const stashes = parseStashes(await git(project, ['stash', 'list', '-z', '--format=%H %P%n%cI%n%gs']));
  if (log && log === readLog()) lastListed = { log, stashes };
  return stashes;
}

/** The `branch` of the entries that belong to this checkout. Detached worktrees are told apart by name. */
export function stashOwner(project: Project): string {
  const repo = requireRepo(project);
  return (
    workingBranch(repo) ?? (repo.gitDir === repo.commonDir ? '(no branch)' : `(no branch, ${basename(repo.gitDir)})`)
  );
}

export async function ownStashes(project: Project): Promise<Stash[]> {
  const owner = stashOwner(project);
  return (await listStashes(project)).filter(({ branch }) => branch === owner);
}

export async function pushEntry(project: Project, { id, subject }: Pick<Stash, 'id' | 'subject'>): Promise<void> {
  await withLock(project, 'stash', () => git(project, ['stash', 'store', '--message', subject, id]));
}

export function removeEntry(project: Project, id: string): Promise<void> {
  return withLock(project, 'stash', async () => {
    const position = (await listStashes(project)).findIndex((entry) => entry.id === id);
    if (position < 0) return;
    const dropped = /\(([0-9a-f]{40,64})\)/.exec(await git(project, ['stash', 'drop', `stash@{${position}}`]))?.[1];
    if (!dropped || dropped === id) return;
    // Git drops by position only, and plain git, which takes no turns, changed the stack just now.
    await pushEntry(project, { id: dropped, subject: await git(project, ['log', '-1', '--format=%s', dropped, '--']) });
    await removeEntry(project, id);
  });
}
