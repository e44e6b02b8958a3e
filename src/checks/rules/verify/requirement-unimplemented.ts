import { listSome } from '../../../project/wording.ts';
import { needsTask } from '../../coverage.ts';
import { at, type Rule } from '../../rule.ts';
import type { VerifyFacts } from '../../work/facts.ts';

export const requirementUnimplemented: Rule<VerifyFacts> = {
  name: 'requirement-unimplemented',
  category: 'C',
  severity: 'high',
  check: ({ spec, links }) =>
    links.flatMap(({ requirement, basis, tasks }) => {
      if (!spec || !needsTask(requirement) || basis !== 'cited' || tasks.some(({ state }) => state === 'done'))
        return [];
      return {
        at: at(spec, requirement),
        message: `No task for ${requirement.id} is done: ${listSome(tasks.map(({ id }) => id))}.`,
        fix: 'Do its tasks, or take the requirement out of the spec.',
      };
    }),
};
