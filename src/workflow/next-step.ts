import { plural } from '../project/wording.ts';
import type { Phase, Progress } from './progress.ts';

export interface NextStep {
  step: Phase;
  reason: string;
}

export function nextStep(progress: Progress | undefined): NextStep {
  if (!progress) return { step: 'specify', reason: 'There is no feature yet.' };
  const { name, phase, tasks, questions, problem } = progress;
  const reasons: Record<Phase, string> = {
    specify: `${name} has no spec yet.`,
    clarify: `The spec has ${plural(questions, 'open question')}.`,
    plan: 'The spec is written, and there is no plan yet.',
    tasks: 'The plan is written, and there are no tasks yet.',
    implement: `${tasks.total - tasks.done - tasks.skipped} of ${plural(tasks.total, 'task')} still to do.`,
    verify: 'No task is left open.',
  };
  return { step: phase, reason: problem ? `First mend this. ${problem}` : reasons[phase] };
}
