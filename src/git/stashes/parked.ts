import type { Project } from '../../project/project.ts';
import type { Conflict } from '../rebase/conflicts.ts';
import { shortId } from '../refs.ts';
import { applyStash } from './apply.ts';
import { ownStashes, pushEntry, removeEntry, type Stash } from './stack.ts';

/*
 * Edits that Specyard sets aside are ordinary stash entries, known by their message. So no other record can go stale,
 * any process can bring them back, and so can a person with plain git.
 */
export const PARKED_FOR = {
  switch: 'specyard: set aside until this branch is checked out again',
  operation: 'specyard: set aside until the rebase or merge ends',
} as const;

const KEPT = 'specyard: edits that did not come back cleanly';

/** What became of edits that had been set aside. */
export interface Returned {
  /** The entry that still holds them, if they did not come back cleanly. */
  stash?: string;
  conflicts: Conflict[];
  notice: string;
}

export async function findParked(project: Project, until: keyof typeof PARKED_FOR): Promise<Stash[]> {
  return (await ownStashes(project)).filter(({ message }) => message === PARKED_FOR[until]);
}

export async function bringBack(project: Project, stash: Stash): Promise<Returned> {
  const saved = stash.message === PARKED_FOR.operation;
  const { outcome, conflicts, unstaged } = await applyStash(project, stash, { pop: true, minor: true, saved });
  if (outcome === 'popped')
    return { conflicts, notice: `The uncommitted edits are back${unstaged ? ', all unstaged' : ''}.` };
  // Under its old message the entry would be applied a second time.
  await removeEntry(project, stash.id);
  await pushEntry(project, { id: stash.id, subject: `On ${stash.branch}: ${KEPT}` });
  const id = shortId(stash.id);
  const notice =
    outcome === 'conflict'
      ? `The uncommitted edits came back with conflicts. Settle each with git_rebase "resolve"; stash ${id} keeps a copy until you drop it.`
      : `The edits set aside earlier clash with present ones, and stay in stash ${id}. Commit, then pop it with git_stash.`;
  return { stash: stash.id, conflicts: outcome === 'conflict' ? conflicts : [], notice };
}
