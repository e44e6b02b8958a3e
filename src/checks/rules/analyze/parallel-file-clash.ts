import { clip, listSome } from '../../../project/wording.ts';
import { taskById } from '../../../spec/tasks/lookup.ts';
import { parallelClashes } from '../../../tasks/order/clashes.ts';
import { type AnalyzeFacts, NO_TASKS } from '../../documents.ts';
import type { Rule } from '../../rule.ts';

export const parallelFileClash: Rule<AnalyzeFacts> = {
  name: 'parallel-file-clash',
  category: 'F',
  severity: 'medium',
  skip: ({ list }) => (list ? undefined : NO_TASKS),
  check: ({ list }) =>
    (list ? parallelClashes(list) : []).flatMap(({ file, taskIds }) => {
      const second = list && taskById(list, taskIds[1] ?? '');
      if (!second) return [];
      return {
        at: second,
        message: `${listSome(taskIds)} are marked [P] but share ${clip(file, 200)}.`,
        fix: 'Drop [P] from all but one, or give each a file of its own.',
        source: file,
      };
    }),
};
