import { SpecyardError } from '../../project/errors.ts';
import { withLock } from '../../project/locks.ts';
import { type Project, projectIn, requireRepo } from '../../project/project.ts';
import { clip, listSome, plural } from '../../project/wording.ts';
import { recordBase, recordedBase } from '../branches/base.ts';
import { moveBranch, setBranch } from '../branches/move.ts';
import { requireNotCheckedOut } from '../branches/switch.ts';
import { withCheckoutTurn } from '../checkout-turn.ts';
import { editsSetAside } from '../rebase/set-aside.ts';
import { branchTip, shortId } from '../refs.ts';
import { git, splitNul } from '../run.ts';
import { listStashes, pushEntry, removeEntry } from '../stashes/stack.ts';
import { addWorktree } from '../worktrees/create.ts';
import { listWorktrees } from '../worktrees/list.ts';
import { forgetWorktree } from '../worktrees/prune.ts';
import { chooseSnapshot } from './choose.ts';
import { addedPaths, captureContents, filesInTheWay, replaceContents } from './contents.ts';
import { writeOperationFiles } from './operation-files.ts';
import { type Place, readSavedCheckout, type Snapshot, takeSnapshot } from './store.ts';

export interface Restored {
  snapshot: Snapshot;
  /** The snapshot of what was there until now. */
  saved: string;
  /** One line for each thing that changed. */
  restored: string[];
}

/** Puts back what a snapshot holds, after saving the present in a new one. */
export async function restoreSnapshot(project: Project, id: string | undefined): Promise<Restored> {
  const snapshot = await chooseSnapshot(project, id);
  const reason = `undo of ${snapshot.id}`;
  const branches = snapshot.branches.map(({ name }) => name);
  if (!snapshot.checkout) {
    const saved = await takeSnapshot(project, { reason, checkout: false, branches });
    const restored = [
      ...(await restoreBranches(project, snapshot.branches)),
      ...(await restoreStashes(project, snapshot)),
    ];
    return { snapshot, saved, restored };
  }
  const place = snapshot.checkout;
  const { checkout, isNew, elsewhere } = await openPlace(project, place);
  return withCheckoutTurn(checkout, async () => {
    const { contents, operation } = await readSavedCheckout(project, snapshot);
    const visible = await captureContents(checkout);
    const ignored = await filesInTheWay(checkout, await addedPaths(project, visible.files, contents.files));
    const present = ignored.length > 0 ? await captureContents(checkout, ignored) : visible;
    const edits = await editsSetAside(checkout);
    const atStake = isNew ? { checkout: false as const } : { checkout, contents: present, stashes: edits && [edits] };
    const saved = await takeSnapshot(project, { reason, branches, ...atStake });

    // Branches checked out elsewhere come first: edits there may refuse the move, and then nothing has changed yet.
    const restored = await restoreBranches(
      project,
      snapshot.branches.filter(({ name }) => elsewhere.includes(name)),
    );
    await replaceContents(checkout, present, contents);
    writeOperationFiles(requireRepo(checkout), operation);
    const others = snapshot.branches.filter(({ name }) => !elsewhere.includes(name));
    restored.push(...(await restoreBranches(project, others, setBranch)));
    await restoreHead(checkout, place);
    // Left on the stack, the edits of an operation that is no more would look like lost work.
    if (edits && !snapshot.stashes.some((stash) => stash.id === edits.id)) await removeEntry(project, edits.id);

    const changed = splitNul(
      await git(project, ['diff-tree', '-r', '-z', '--name-only', present.files, contents.files]),
    );
    if (isNew) restored.push(`the worktree ${place.path}`);
    else if (changed.length > 0) restored.push(`${plural(changed.length, 'file')}: ${clip(listSome(changed), 1000)}`);
    if (!isNew && present.index !== contents.index) restored.push('the index');
    if (place.operation) restored.push(`the unfinished ${place.operation}`);
    return { snapshot, saved, restored: [...restored, ...(await restoreStashes(project, snapshot))] };
  });
}

/** The checkout that the snapshot was taken of, made anew and empty if it has been removed. */
async function openPlace(
  project: Project,
  place: Place,
): Promise<{ checkout: Project; isNew: boolean; elsewhere: string[] }> {
  const worktrees = await listWorktrees(project);
  const own = worktrees.find(({ path, main }) => (place.main ? main : path === place.path));
  const elsewhere = worktrees.flatMap((other) => (other !== own && other.branch ? [other.branch] : []));
  if (place.branch && elsewhere.includes(place.branch)) await requireNotCheckedOut(project, place.branch);
  if (own && !own.missing) return { checkout: projectIn(project, own.path), isNew: false, elsewhere };
  if (own) await forgetWorktree(project, own);
  await withLock(project, 'worktrees', () =>
    addWorktree(project, place.path, ['--detach', '--no-checkout'], place.head ?? 'HEAD'),
  );
  return { checkout: projectIn(project, place.path), isNew: true, elsewhere };
}

async function restoreBranches(project: Project, branches: Snapshot['branches'], move = moveBranch): Promise<string[]> {
  const restored: string[] = [];
  for (const { name, tip, base } of branches) {
    const now = await branchTip(project, name);
    if (now === tip) continue;
    if (!(await move(project, name, now, tip, 'undo'))) {
      throw new SpecyardError('busy', `Another program moved ${name} just now. Try again when it has finished.`);
    }
    if (base && base !== (await recordedBase(project, name))) await recordBase(project, name, base);
    restored.push(`the branch ${name} at ${shortId(tip)}${now ? `, from ${shortId(now)}` : ''}`);
  }
  return restored;
}

async function restoreHead(checkout: Project, { branch, head }: Place): Promise<void> {
  const why = ['-m', 'specyard: undo'];
  if (branch) await git(checkout, ['symbolic-ref', ...why, 'HEAD', `refs/heads/${branch}`]);
  else if (head) await git(checkout, ['update-ref', ...why, '--no-deref', 'HEAD', head]);
}

async function restoreStashes(project: Project, { stashes }: Snapshot): Promise<string[]> {
  const present = stashes.length > 0 ? await listStashes(project) : [];
  const missing = stashes.filter(({ id }) => !present.some((stash) => stash.id === id));
  for (const stash of missing) await pushEntry(project, stash);
  return missing.map(({ id, subject }) => `the stash ${shortId(id)} (${clip(subject, 100)})`);
}
