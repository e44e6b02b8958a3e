import { listSome } from '../../../project/wording.ts';
import type { Rule } from '../../rule.ts';
import type { VerifyFacts } from '../../work/facts.ts';
import { mayChangeNothing } from '../../work/path-roles.ts';

export const untouchedFile: Rule<VerifyFacts> = {
  name: 'untouched-file',
  category: 'A',
  severity: 'high',
  skip: ({ noHistory, history }) =>
    noHistory ?? (history?.complete ? undefined : 'the history is too long to read whole'),
  check: ({ tickedHere, named, touched, touchedOnBranch, tree }) => {
    // Git sees no change to a file that it ignores.
    const known = new Set(tree.files);
    return [...tickedHere].flatMap((task) => {
      const own = (named.get(task) ?? []).filter(({ role }) => role !== 'mention');
      const paths = own.flatMap((file) => file.paths);
      const isShown =
        own.length > 0 && own.every(({ status }) => status === 'found') && paths.every((path) => known.has(path));
      if (!isShown || paths.some((path) => touchedOnBranch.has(path)) || mayChangeNothing(task)) return [];
      // The work may have reached the base earlier, with only the tick left for this branch.
      const changedOnBase = paths.some((path) => touched.has(path));
      return {
        at: task,
        message: `${task.id} is ticked, but ${listSome(paths, 3)} did not change${changedOnBase ? ' on this branch' : ''}.`,
        severity: changedOnBase ? 'medium' : undefined,
        fix: 'Do the work, or reopen the task. If the work went elsewhere, name that file in the task.',
        source: paths[0],
      };
    });
  },
};
