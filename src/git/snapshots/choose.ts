import { SpecyardError } from '../../project/errors.ts';
import { statOf } from '../../project/file-cache.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { clip } from '../../project/wording.ts';
import { operationInProgress } from '../operation.ts';
import { isAncestor } from '../refs.ts';
import { listSnapshots, type Snapshot } from './store.ts';

/** Without an id: the latest step made from this checkout, so that one agent never undoes another's. */
export async function chooseSnapshot(project: Project, id: string | undefined): Promise<Snapshot> {
  const snapshots = await listSnapshots(project);
  const found =
    id === undefined
      ? await lastStep(project, snapshots)
      : snapshots.find(({ commit }) => id.length >= 4 && commit.startsWith(id));
  if (found) return found;
  const problem =
    id === undefined ? 'No step made from this checkout has a snapshot' : `There is no snapshot "${clip(id, 80)}"`;
  throw new SpecyardError('no_snapshot', `${problem}. See git_undo with action "list".`);
}

/**
 * A rebase goes back whole once it has ended, with the sides taken in it and the forced push after it. Such a minor
 * step is undone by itself while its operation lasts, or when the rewrite was plain git's and so has no snapshot.
 */
async function lastStep(project: Project, snapshots: readonly Snapshot[]): Promise<Snapshot | undefined> {
  const repo = requireRepo(project);
  const own = snapshots.filter(
    ({ madeIn }) => madeIn === repo.top || (repo.gitDir === repo.commonDir && !statOf(madeIn)),
  );
  // The other minor ones are safety copies, made on the way through a step that discards nothing by intent.
  const latest = own.find(({ minor, checkout }) => !minor || !checkout || checkout.operation);
  const whole = own.find(({ minor }) => !minor);
  if (!latest || !whole || latest === whole) return latest;
  const underway = operationInProgress(repo);
  if (underway && latest.checkout?.operation === underway) return latest;
  return (await holdsTipsOf(project, whole, latest)) ? whole : latest;
}

async function holdsTipsOf(project: Project, whole: Snapshot, part: Snapshot): Promise<boolean> {
  for (const { name, tip } of part.branches) {
    const saved = whole.branches.find((branch) => branch.name === name);
    if (!saved || !(await isAncestor(project, tip, saved.tip))) return false;
  }
  return true;
}
