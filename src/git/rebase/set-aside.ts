import { join } from 'node:path';
import { type Project, requireRepo } from '../../project/project.ts';
import { operationInProgress } from '../operation.ts';
import { headCommit, readGitFile } from '../refs.ts';
import { git, splitNul } from '../run.ts';
import { captureContents, filesInTheWay } from '../snapshots/contents.ts';
import { takeSnapshot } from '../snapshots/store.ts';
import { findParked } from '../stashes/parked.ts';
import type { Stash } from '../stashes/stack.ts';

/** The edits set aside for the operation in progress. An entry left from an earlier one lies on another commit. */
export async function editsSetAside(project: Project): Promise<Stash | undefined> {
  if (!operationInProgress(requireRepo(project))) return undefined;
  const start = await startingCommit(project);
  return (await findParked(project, 'operation')).find(({ parent }) => parent === start);
}

/** A snapshot from which the operation can be taken up again, with the edits that wait for its end. */
export async function snapshotMidway(project: Project, reason: string, minor: boolean): Promise<string> {
  const edits = await editsSetAside(project);
  const contents = await captureContents(project, await untrackedAtRisk(project));
  return takeSnapshot(project, { reason, minor, contents, stashes: edits && [edits] });
}

/** Files that the operation's next step or its abort may write over. Git does so without a word if they are ignored. */
export async function untrackedAtRisk(project: Project): Promise<string[]> {
  const ends = new Set([await startingCommit(project), await headCommit(project)]);
  const arriving: string[][] = [];
  for (const end of ends) {
    // "Deleted" in the index, as seen from that commit: what a move to it would bring.
    if (end)
      arriving.push(
        splitNul(await git(project, ['diff-index', '--cached', '-z', '--name-only', '--diff-filter=D', end])),
      );
  }
  return filesInTheWay(project, arriving.flat());
}

async function startingCommit(project: Project): Promise<string | undefined> {
  const recorded = readGitFile(join(requireRepo(project).gitDir, 'rebase-merge', 'orig-head'));
  return recorded?.trim() ?? headCommit(project);
}
