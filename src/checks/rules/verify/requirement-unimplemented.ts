import { listSome } from '../../../project/wording.ts';
import { GUESSED, needsTask } from '../../coverage.ts';
import { at, type Rule } from '../../rule.ts';
import type { VerifyFacts } from '../../work/facts.ts';

export const requirementUnimplemented: Rule<VerifyFacts> = {
  name: 'requirement-unimplemented',
  category: 'C',
  severity: 'high',
  check: ({ spec, links }) =>
    links.flatMap(({ requirement, basis, tasks }) => {
      const isWaiting = tasks.length > 0 && !tasks.some(({ state }) => state === 'done');
      if (!spec || !needsTask(requirement) || !isWaiting) return [];
      const guessed = basis === 'inferred';
      return {
        at: at(spec, requirement),
        message: `No task for ${requirement.id} is done: ${listSome(tasks.map(({ id }) => id))}${guessed ? GUESSED : ''}.`,
        severity: guessed ? 'low' : undefined,
        fix: 'Do its tasks, or take the requirement out of the spec.',
      };
    }),
};
