import { join } from 'node:path';
import { type Project, requireRepo } from '../../project/project.ts';
import { operationInProgress } from '../operation.ts';
import { headCommit, readGitFile } from '../refs.ts';
import { takeSnapshot } from '../snapshots/store.ts';
import { findParked } from '../stashes/parked.ts';
import type { Stash } from '../stashes/stack.ts';

/** The edits set aside for the operation in progress. An entry left from an earlier one lies on another commit. */
export async function editsSetAside(project: Project): Promise<Stash | undefined> {
  const repo = requireRepo(project);
  if (!operationInProgress(repo)) return undefined;
  const start = readGitFile(join(repo.gitDir, 'rebase-merge', 'orig-head'))?.trim() ?? (await headCommit(project));
  return (await findParked(project, 'operation')).find(({ parent }) => parent === start);
}

/** A snapshot from which the operation can be taken up again, with the edits that wait for its end. */
export async function snapshotMidway(project: Project, reason: string, minor: boolean): Promise<string> {
  const edits = await editsSetAside(project);
  return takeSnapshot(project, { reason, minor, stashes: edits && [edits] });
}
