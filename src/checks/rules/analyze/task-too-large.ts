import { type AnalyzeFacts, NO_TASKS } from '../../documents.ts';
import type { Rule } from '../../rule.ts';

const MAX_FILES = 4;
const MAX_CRITERIA = 7;

export const taskTooLarge: Rule<AnalyzeFacts> = {
  name: 'task-too-large',
  category: 'C',
  severity: 'low',
  skip: ({ list }) => (list ? undefined : NO_TASKS),
  check: ({ tasks }) =>
    tasks.flatMap((task) => {
      const files = task.files.filter((file) => !file.endsWith('/')).length;
      const excess = [
        files > MAX_FILES && `names ${files} files`,
        task.criteria.length > MAX_CRITERIA && `has ${task.criteria.length} criteria`,
      ].filter(Boolean);
      if (task.state !== 'open' || excess.length === 0) return [];
      return {
        at: task,
        message: `${task.id} ${excess.join(' and ')}.`,
        fix: `Split it into tasks of at most ${MAX_FILES} files and ${MAX_CRITERIA} criteria.`,
      };
    }),
};
