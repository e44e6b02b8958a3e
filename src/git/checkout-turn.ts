import { withCheckoutLock } from '../project/locks.ts';
import { type Project, requireRepo } from '../project/project.ts';
import { waitForIndex } from './foreign-locks.ts';
import { requireNoOperation } from './operation.ts';

/** Runs a change to the checkout once neither another call nor another program is changing it. */
export function withCheckoutTurn<T>(project: Project, work: () => Promise<T>): Promise<T> {
  requireRepo(project);
  return withCheckoutLock(project, async () => {
    await waitForIndex(project);
    return work();
  });
}

/** The same, for a change that makes no sense in the middle of a rebase or merge. */
export function withSettledCheckout<T>(project: Project, work: () => Promise<T>): Promise<T> {
  return withCheckoutTurn(project, () => {
    requireNoOperation(project);
    return work();
  });
}
