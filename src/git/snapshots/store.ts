import { withLock } from '../../project/locks.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import type { Repository } from '../../project/repository.ts';
import { parseState } from '../../project/state.ts';
import { clip } from '../../project/wording.ts';
import { recordedBase } from '../branches/base.ts';
import { currentBranch, workingBranch } from '../head.ts';
import { commitTree, editTree, readBlobs, writeBlob } from '../objects.ts';
import { type Operation, operationInProgress } from '../operation.ts';
import { AGENT_BRANCH_PREFIX } from '../ref-name.ts';
import { branchTip, headCommit, shortId } from '../refs.ts';
import { git, joinNul } from '../run.ts';
import { type Contents, captureContents, isAllIn } from './contents.ts';
import { type OperationFiles, readOperationFiles } from './operation-files.ts';

/*
 * A snapshot is a commit under refs/specyard/snapshots/<number>. Its message is the record below, as JSON. Its parents
 * are the commits at stake, and its tree holds `index/` and `files/`, so git keeps them all alive. In the middle of
 * a conflict it also holds `unfinished.json` and `sides/`.
 */

const FORMAT = 1;
const PREFIX = 'refs/specyard/snapshots/';
const KEPT = 50;

/** A checkout, and where its HEAD was. */
export interface Place {
  path: string;
  /** The repository's own checkout, which is found even after a move. */
  main?: boolean;
  branch?: string;
  head?: string;
  operation?: Operation;
}

export interface SnapshotRecord {
  /** What was about to happen: `rebase of feat/tags onto main`. */
  reason: string;
  /** ISO 8601. */
  time: string;
  /** The checkout in which the call was made. */
  madeIn: string;
  /** A step that may be part of a larger one, such as taking one side of a conflict. See `lastStep`. */
  minor?: boolean;
  /** Of a team agent's worktree with all its work committed. Every landing can make one, so these expire first. */
  routine?: boolean;
  branches: { name: string; tip: string; base?: string }[];
  /** Entries that were about to leave the stash stack. */
  stashes: { id: string; subject: string }[];
  checkout?: Place;
}

export interface Snapshot extends SnapshotRecord {
  id: string;
  commit: string;
}

interface Stored {
  ref: string;
  commit: string;
  json: string;
}

export interface SavedCheckout {
  contents: Contents;
  operation: OperationFiles;
}

export interface SnapshotRequest {
  reason: string;
  /** The checkout whose HEAD, branch, index and files are at stake. Default: the project's own; `false` for none. */
  checkout?: Project | false;
  /** In place of `checkout`, for one whose folder is gone. It needs `contents`. */
  gone?: Place;
  /** Its contents, if they were captured just now. */
  contents?: Contents;
  /** Other branches at stake. */
  branches?: readonly string[];
  /** Tips that no local branch has, such as a remote's before a forced push. Restoring moves the branch there. */
  tips?: SnapshotRecord['branches'];
  stashes?: SnapshotRecord['stashes'];
  minor?: boolean;
}

/** Saves what a step is about to rewrite or discard, changing none of it. Returns the id that git_undo takes. */
export async function takeSnapshot(project: Project, request: SnapshotRequest): Promise<string> {
  const { reason, minor, gone, checkout = !gone && project } = request;
  const repo = checkout ? requireRepo(checkout) : undefined;
  const place = checkout ? await placeOf(checkout) : gone;
  const names = [workingBranch(repo) ?? gone?.branch ?? [], request.branches ?? []].flat();
  const contents = request.contents ?? (checkout ? await captureContents(checkout) : undefined);
  const record: SnapshotRecord = {
    reason: clip(reason, 200),
    time: new Date().toISOString(),
    madeIn: requireRepo(project).top,
    minor,
    routine: (await isRoutine(project, request, place, contents)) || undefined,
    branches: [...(await describeBranches(project, names)), ...(request.tips ?? [])],
    stashes: request.stashes?.map(({ id, subject }) => ({ id, subject })) ?? [],
    checkout: place,
  };
  const tree = await git(project, ['mktree', '-z'], {
    input: joinNul(contents ? await treeEntries(project, contents, repo) : []),
  });
  const parents = [place?.head ?? [], record.branches.map(({ tip }) => tip), record.stashes.map(({ id }) => id)].flat();
  const commit = await commitTree(project, tree, parents, JSON.stringify({ format: FORMAT, ...record }));
  await withLock(project, 'snapshots', async () => {
    const stored = await listStored(project);
    const number = String((Number(stored[0]?.ref.slice(PREFIX.length)) || 0) + 1).padStart(8, '0');
    const expired = toExpire(stored);
    const input = [`create ${PREFIX}${number} ${commit}\n`, ...expired.map(({ ref }) => `delete ${ref}\n`)].join('');
    await git(project, ['update-ref', '--stdin'], { input });
  });
  return shortId(commit);
}

/** Of all worktrees, newest first. */
export async function listSnapshots(project: Project): Promise<Snapshot[]> {
  return (await listStored(project)).map(({ ref, commit, json }) => ({
    ...parseState<SnapshotRecord>(json, FORMAT, ref),
    id: shortId(commit),
    commit,
  }));
}

export async function readSavedCheckout(project: Project, { commit }: Snapshot): Promise<SavedCheckout> {
  const [index = '', files = ''] = (await git(project, ['rev-parse', `${commit}:index`, `${commit}:files`])).split(
    '\n',
  );
  const [unfinished] = await readBlobs(project, [`${commit}:unfinished.json`]);
  const { unmerged = [], operation = {} } = JSON.parse(unfinished?.toString() ?? '{}');
  return { contents: { index, files, unmerged }, operation };
}

async function isRoutine(
  project: Project,
  request: SnapshotRequest,
  place?: Place,
  contents?: Contents,
): Promise<boolean> {
  if (!place?.branch?.startsWith(AGENT_BRANCH_PREFIX) || !place.head || place.operation || !contents) return false;
  return !request.stashes?.length && !request.branches?.length && isAllIn(project, place.head, contents);
}

/** What makes room for one more: routine ones before any other, and then the oldest. Never one of another format. */
function toExpire(stored: readonly Stored[]): Stored[] {
  const known = stored.filter(({ json }) => json.startsWith(`{"format":${FORMAT},`));
  // Inside a JSON string the quotes would be escaped, so only the key matches.
  const rank = ({ json }: Stored): number => Number(json.includes(',"routine":true,'));
  return known.sort((first, second) => rank(first) - rank(second)).slice(KEPT - 1);
}

async function placeOf(checkout: Project): Promise<Place> {
  const repo = requireRepo(checkout);
  const [branch, head] = [currentBranch(repo), await headCommit(checkout)];
  return { path: repo.top, main: repo.gitDir === repo.commonDir, branch, head, operation: operationInProgress(repo) };
}

async function treeEntries(
  project: Project,
  { index, files, unmerged }: Contents,
  repo?: Repository,
): Promise<string[]> {
  const entries = [`040000 tree ${index}\tindex`, `040000 tree ${files}\tfiles`];
  if (!repo || (unmerged.length === 0 && !operationInProgress(repo))) return entries;
  const unfinished = await writeBlob(project, JSON.stringify({ unmerged, operation: readOperationFiles(repo) }));
  // The sides of a stash's conflict belong to no commit, so only this keeps them from git's garbage collection.
  const sides = await editTree(
    project,
    undefined,
    unmerged.map((entry, position) => `${entry.split(' ', 2).join(' ')}\t${position}`),
  );
  return [...entries, `100644 blob ${unfinished}\tunfinished.json`, `040000 tree ${sides}\tsides`];
}

async function describeBranches(project: Project, names: readonly string[]): Promise<SnapshotRecord['branches']> {
  const branches: SnapshotRecord['branches'] = [];
  for (const name of new Set(names)) {
    const tip = await branchTip(project, name);
    if (tip) branches.push({ name, tip, base: await recordedBase(project, name) });
  }
  return branches;
}

async function listStored(project: Project): Promise<Stored[]> {
  const format = '--format=%(refname)%00%(objectname)%00%(contents:subject)';
  const output = await git(project, ['for-each-ref', '--sort=-refname', format, PREFIX]);
  return (output ? output.split('\n') : []).map((line) => {
    const [ref = '', commit = '', json = ''] = line.split('\0');
    return { ref, commit, json };
  });
}
