import type { Status, TaskCard } from '../views/shapes.ts';

/** A task's status, with `todo` split by whether it can be claimed now. */
export type Stage = Exclude<Status, 'todo'> | 'waiting' | 'ready';

export const STAGES: Record<Stage, string> = {
  waiting: 'Waiting',
  ready: 'Ready',
  claimed: 'Claimed',
  review: 'In review',
  blocked: 'Blocked',
  done: 'Done',
  skipped: 'Skipped',
};

export function stageOf({ status, ready }: TaskCard): Stage {
  if (status !== 'todo') return status;
  return ready ? 'ready' : 'waiting';
}

export function isFinished({ status }: TaskCard): boolean {
  return status === 'done' || status === 'skipped';
}
