import { SpecyardError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import type { NewTask } from '../../spec/tasks/model.ts';
import { block, release, renewLease, unblock } from './holding.ts';
import { add, reopen, skip } from './list-changes.ts';
import { type Approval, approve, reject } from './review.ts';
import type { TaskRow } from './rows.ts';
import type { Named } from './standing.ts';
import { activeScope } from './transact.ts';

export const ACTIONS = ['renew', 'release', 'block', 'unblock', 'skip', 'reopen', 'approve', 'reject', 'add'] as const;

export interface UpdateRequest extends Partial<Named>, Partial<NewTask> {
  action: (typeof ACTIONS)[number];
  feature?: string;
}

export type Update = { task: TaskRow; warnings?: string[] } | Approval;

const BY_ACTION = { renew: renewLease, release, block, unblock, skip, reopen, approve, reject };

export async function updateTask(project: Project, request: UpdateRequest): Promise<Update & { feature: string }> {
  const { action, task, title } = request;
  const scope = await activeScope(project, request.feature);
  const update =
    action === 'add'
      ? await add(scope, { ...request, title: required(title, 'title', action), after: request.after ?? task })
      : await BY_ACTION[action](scope, { ...request, task: required(task, 'task', action) });
  return { ...update, feature: scope.feature.name };
}

function required(value: string | undefined, name: string, action: string): string {
  if (value) return value;
  throw new SpecyardError('bad_argument', `"${name}" is missing. The action "${action}" needs it.`);
}
