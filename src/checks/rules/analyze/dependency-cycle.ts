import { listSome } from '../../../project/wording.ts';
import { taskById } from '../../../spec/tasks/lookup.ts';
import { cycles } from '../../../tasks/order/readiness.ts';
import { type AnalyzeFacts, NO_TASKS } from '../../documents.ts';
import type { Rule } from '../../rule.ts';

export const dependencyCycle: Rule<AnalyzeFacts> = {
  name: 'dependency-cycle',
  category: 'F',
  severity: 'critical',
  skip: ({ list }) => (list ? undefined : NO_TASKS),
  check: ({ list, graph }) =>
    (list && graph ? cycles(graph, new Set()) : []).flatMap((ids) => {
      const members = ids.flatMap((id) => (list && taskById(list, id)) || []);
      const position = (id: string): number => list?.outline.positions.get(id) ?? 0;
      const inCycle = new Set(ids);
      // The likely slip is the dependency that points down the list.
      const culprit =
        members.find((task) => task.dependsOn.some((id) => inCycle.has(id) && position(id) >= position(task.id))) ??
        members[0];
      if (!culprit) return [];
      return {
        at: culprit,
        message: ids.length === 1 ? `${culprit.id} depends on itself.` : `${listSome(ids)} wait for each other.`,
        fix: 'Remove one of the dependencies.',
      };
    }),
};
