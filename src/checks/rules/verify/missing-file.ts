import { shortId } from '../../../git/refs.ts';
import { clip } from '../../../project/wording.ts';
import type { History } from '../../history/feature-history.ts';
import type { Fault, Rule } from '../../rule.ts';
import type { VerifyFacts } from '../../work/facts.ts';

export const missingFile: Rule<VerifyFacts> = {
  name: 'missing-file',
  category: 'B',
  severity: 'critical',
  check: ({ named, history }) => {
    const deletions = settledDeletions(history);
    return [...named.values()]
      .flat()
      .filter(({ task, status }) => task.state === 'done' && status === 'missing')
      .map(({ task, named: path }): Fault => {
        const deletedIn = deletions.get(path);
        const fate = deletedIn ? `was deleted in ${shortId(deletedIn)}` : 'does not exist';
        return {
          at: task,
          message: `${task.id} is ticked, but ${clip(path, 200)} ${fate}.`,
          fix: 'Write the file, correct the path, or reopen the task.',
          severity: deletedIn ? 'medium' : undefined,
          source: path,
        };
      });
  },
};

/** Code moves on. What the base branch has deleted since was there once, and must not block other work. */
function settledDeletions(history: History | undefined): Map<string, string> {
  const own = new Set(history?.branch?.commits.map(({ id }) => id));
  const settled = history?.branch ? history.commits.filter(({ id }) => !own.has(id)) : [];
  return new Map(
    settled.flatMap(({ id, changes }) =>
      changes.filter(({ status }) => status === 'deleted').map(({ path }) => [path, id]),
    ),
  );
}
