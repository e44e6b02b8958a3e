import { grouped } from '../../../project/groups.ts';
import { needsTask } from '../../coverage.ts';
import { type AnalyzeFacts, NO_SPEC, NO_TASKS } from '../../documents.ts';
import { at, type Rule } from '../../rule.ts';

export const uncoveredRequirement: Rule<AnalyzeFacts> = {
  name: 'uncovered-requirement',
  category: 'E',
  severity: 'medium',
  skip: ({ spec, list }) => (spec ? (list ? undefined : NO_TASKS) : NO_SPEC),
  check: ({ spec, links }) => {
    if (!spec) return [];
    const kinds = grouped(links, ({ requirement }) => (needsTask(requirement) ? [requirement.kind] : []));
    return [...kinds.values()].flatMap((peers) => {
      const cited = peers.filter(({ basis }) => basis === 'cited').length;
      // A gap stands out only where citing is the rule, or the spec is short.
      if (cited === 0 || peers.length - cited > Math.max(3, peers.length / 4)) return [];
      return peers
        .filter(({ basis, mentioned }) => basis === 'none' && !mentioned)
        .map(({ requirement }) => ({
          at: at(spec, requirement),
          message: `No task cites ${requirement.id} or shares its words, though tasks cite ${cited} of the ${peers.length} requirements.`,
          fix: `Add a task for it, or cite ${requirement.id} in the task that covers it.`,
        }));
    });
  },
};
