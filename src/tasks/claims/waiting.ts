import { clip, lines } from '../../project/wording.ts';
import type { Task } from '../../spec/tasks/model.ts';
import { cycles } from '../order/readiness.ts';
import { graphOf, statusOf, type View } from './view.ts';

export interface Waiting {
  /** The tasks in the way. */
  waitingOn: string[];
  next: string;
}

const MAX_NAMED = 50;
const MAX_EXPLAINED = 10;

/** Why nothing can be handed out, and who can change that. */
export function explainWaiting(view: View, forReview: boolean): Waiting {
  const inCycle = new Set(cycles(graphOf(view), view.satisfied).flat());
  const obstacles = view.list.tasks.flatMap((task) => {
    const reason =
      obstacleOf(view, task) ?? (inCycle.has(task.id) ? 'is in a dependency cycle; analyze shows it' : undefined);
    return reason ? [{ id: task.id, reason }] : [];
  });
  const isMoving = view.list.tasks.some((task) => ['claimed', 'review'].includes(statusOf(view, task)));
  const more = obstacles.length - MAX_EXPLAINED;
  return {
    waitingOn: obstacles.slice(0, MAX_NAMED).map(({ id }) => id),
    next: lines(
      forReview ? 'Nothing is up for your review.' : 'No task is ready.',
      obstacles.slice(0, MAX_EXPLAINED).map(({ id, reason }) => `${id} ${reason}.`),
      more > 0 && `${more} more are in the way; task_list shows them.`,
      isMoving || forReview
        ? 'Claim again with waitSeconds.'
        : 'Nobody is working on these, so waiting alone will not help.',
    ),
  };
}

function obstacleOf(view: View, task: Task): string | undefined {
  const holder = view.holders.get(task)?.agent;
  switch (statusOf(view, task)) {
    case 'claimed':
      return holder ? `is held by ${holder}` : 'is in progress without a claim; claim it by name to take it over';
    case 'review':
      return holder ? `is being reviewed by ${holder}` : 'waits for another agent to claim it with role "validator"';
    case 'blocked':
      return `is blocked: ${clip(view.blocks.get(task)?.text ?? '', 150).replace(/\.$/, '')}`;
    case 'done': {
      const place = view.elsewhere.get(task)?.place;
      return place && `is done on ${place.branch ?? place.checkout}, and must be committed there and brought here`;
    }
    default:
      return undefined;
  }
}
