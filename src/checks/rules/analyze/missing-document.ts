import { basename } from 'node:path';
import type { AnalyzeFacts } from '../../documents.ts';
import type { Severity } from '../../report.ts';
import type { Fault, Rule } from '../../rule.ts';

export const missingDocument: Rule<AnalyzeFacts> = {
  name: 'missing-document',
  category: 'C',
  severity: 'critical',
  check: ({ spec, plan, list, tasks, expected }) => {
    const missing = (doc: 'spec' | 'plan' | 'tasks', step: string, severity?: Severity): Fault => {
      const { path, exists } = expected[doc];
      const state = list && doc === 'tasks' ? 'holds no task' : exists ? 'is still the bare template' : 'is missing';
      return {
        at: { path, line: 1 },
        message: `${basename(path)} ${state}.`,
        fix: `Write it with the ${step} prompt.`,
        severity,
      };
    };
    // A small change goes from spec to tasks with no plan.
    const planSeverity = tasks.length === 0 ? 'high' : tasks.length > 5 ? 'medium' : 'low';
    return [
      ...(spec ? [] : [missing('spec', 'specify')]),
      ...(plan ? [] : [missing('plan', 'plan', planSeverity)]),
      ...(tasks.length > 0 ? [] : [missing('tasks', 'tasks', 'high')]),
    ];
  },
};
