import { listSome } from '../../../project/wording.ts';
import type { Rule } from '../../rule.ts';
import type { VerifyFacts } from '../../work/facts.ts';

export const incompleteTasks: Rule<VerifyFacts> = {
  name: 'incomplete-tasks',
  category: 'A',
  severity: 'high',
  check: ({ tasks }) => {
    const open = tasks.filter(({ state }) => state === 'open');
    const total = tasks.filter(({ state }) => state !== 'skipped').length;
    return open.slice(0, 1).map((first) => ({
      at: first,
      message: `${open.length} of ${total} tasks ${open.length === 1 ? 'is' : 'are'} still open: ${listSome(open.map(({ id }) => id))}.`,
      fix: 'Finish them, or skip what is no longer wanted with task_update.',
      severity: open.length * 2 > total ? 'critical' : undefined,
    }));
  },
};
