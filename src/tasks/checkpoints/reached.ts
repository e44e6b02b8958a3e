import { taskById } from '../../spec/tasks/lookup.ts';
import type { Checkpoint, TaskList } from '../../spec/tasks/model.ts';

/** The checkpoint that closes this task, if no task of it is still open. */
export function checkpointReachedBy(list: TaskList, taskId: string): Checkpoint | undefined {
  const checkpoint = list.outline.checkpoints.find(({ taskIds }) => taskIds.includes(taskId));
  return checkpoint && openTasksOf(list, checkpoint).length === 0 ? checkpoint : undefined;
}

export function openTasksOf(list: TaskList, { taskIds }: Checkpoint): string[] {
  return taskIds.filter((id) => taskById(list, id)?.state === 'open');
}
