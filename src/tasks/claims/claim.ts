import type { Role } from '../../project/caller.ts';
import type { Project } from '../../project/project.ts';
import { listSome } from '../../project/wording.ts';
import type { Task } from '../../spec/tasks/model.ts';
import { followRemote } from '../landing/feature-branch.ts';
import { takeUp } from '../landing/kept-work.ts';
import { tidyUp } from '../landing/tidy.ts';
import { catchUp, takeSeat, unseenEdits } from '../landing/worktrees.ts';
import { agentBranch, newAgentName } from './agents.ts';
import { type Linker, writeBrief } from './brief.ts';
import { type Choice, choose, type Wish } from './choose.ts';
import { moveCard } from './marks.ts';
import { reviewMaterial } from './review-material.ts';
import { rowOf, type TaskRow } from './rows.ts';
import type { Scope } from './scope.ts';
import { activeScope, decide, readView } from './transact.ts';
import { about, type View } from './view.ts';
import { explainWaiting, watchForChange } from './waiting.ts';

export interface ClaimRequest {
  feature?: string;
  agent?: string;
  task?: string;
  role?: Role;
  worktree?: boolean;
  leaseSeconds?: number;
  waitSeconds?: number;
  force?: boolean;
}

export interface ClaimResult {
  feature: string;
  outcome: 'claimed' | 'resumed' | 'waiting' | 'finished';
  agent: string;
  task?: TaskRow;
  brief?: string;
  workdir?: string;
  criteria?: string[];
  diff?: string;
  waitingOn?: string[];
  warnings: string[];
  next: string;
}

export async function claimTask(project: Project, request: ClaimRequest, link: Linker): Promise<ClaimResult> {
  const scope = await activeScope(project, request.feature);
  const wish = {
    ...request,
    agent: request.agent ?? newAgentName(),
    role: request.role ?? project.caller.role ?? 'implementer',
  };
  const deadline = Date.now() + (request.waitSeconds ?? 0) * 1000;
  const warnings = new Set<string>();
  let seated = request.worktree || scope.here.branch === agentBranch(scope.feature, wish.agent, wish.role);
  for (;;) {
    const pause = Date.now() < deadline ? await watchForChange(scope, deadline) : undefined;
    const choice = await (seated ? attemptSeated(scope, wish) : attemptHere(scope, wish));
    for (const warning of choice.warnings) warnings.add(warning);
    if (choice.outcome === 'unseated') seated = true;
    else if (choice.outcome === 'waiting' && pause) await pause();
    else {
      const result = await answer(scope, wish, choice);
      const brief = 'task' in choice ? await writeBrief(choice.view, choice.task, link) : undefined;
      const all = [...warnings, ...result.warnings];
      return {
        ...result,
        brief,
        feature: scope.feature.name,
        agent: wish.agent,
        outcome: choice.outcome,
        warnings: all,
      };
    }
  }
}

async function attemptHere(scope: Scope, wish: Wish): Promise<Choice> {
  await followRemote(scope);
  const choice = await decide(scope, (view, turn) => choose(view, turn, wish, undefined));
  // Something may have landed between the fetch and the claim.
  const moved = choice.view.elsewhere.size > 0 && (await followRemote(scope));
  return moved && choice.outcome === 'waiting' ? attemptHere(scope, wish) : choice;
}

async function attemptSeated(home: Scope, wish: Wish): Promise<Choice> {
  const taken = await takeSeat(home, wish);
  if (!taken) return { outcome: 'finished', view: await readView(home), warnings: [] };
  const { scope, seat, warnings } = taken;
  const choice = await decide(scope, (view, turn) => choose(view, turn, wish, seat));
  choice.warnings.push(...warnings);
  const missesLanding = [...choice.view.elsewhere.values()].some(({ place }) => place.branch === seat.target);
  const moved = missesLanding && (await catchUp(scope, seat.target));
  return moved && choice.outcome === 'waiting' ? { ...choice, outcome: 'unseated' } : choice;
}

type Answer = Omit<ClaimResult, 'feature' | 'agent' | 'outcome'>;

async function answer(home: Scope, wish: Wish, choice: Exclude<Choice, { outcome: 'unseated' }>): Promise<Answer> {
  const { view } = choice;
  const warnings = view.scope === home ? [] : unseenEdits(view);
  switch (choice.outcome) {
    case 'waiting':
      if (choice.refusal) throw choice.refusal;
      return { ...explainWaiting(view, wish.role === 'validator'), warnings };
    case 'finished': {
      const unmerged = [...view.elsewhere].flatMap(([, { state, place }]) => (state === 'done' && place.branch) || []);
      if (unmerged.length > 0)
        warnings.push(`Some of the work has not arrived here from ${listSome([...new Set(unmerged)])}.`);
      return {
        warnings: [...warnings, ...(await tidyUp(view, wish.agent))],
        next: 'Every task is done or skipped. Next step: verify.',
      };
    }
    default: {
      const handed = await handOver(view, wish, choice.task, choice.outcome === 'claimed');
      return { ...handed, warnings: [...warnings, ...handed.warnings] };
    }
  }
}

async function handOver(view: View, { agent, role }: Wish, task: Task, isNew: boolean): Promise<Answer> {
  const { scope } = view;
  const seated = scope.here.branch === agentBranch(scope.feature, agent, role);
  const records =
    role === 'validator' ? about(view, task, view.entry.submissions) : about(view, task, view.entry.notes);
  const kept = records.findLast((record) => record.kept)?.kept;
  const restored = seated && isNew && kept ? await takeUp(scope, kept) : undefined;
  const warnings = restored?.length
    ? [`The work so far is in your worktree, but conflicts with what has landed since in ${listSome(restored)}.`]
    : [];
  const common = {
    task: rowOf(view, task),

    workdir: scope.project.root,
    warnings,
  };
  const call = JSON.stringify({
    ...(seated && role === 'implementer' && { dir: scope.project.root, land: true }),
    task: task.id,
    agent,
  });
  if (role === 'validator') {
    const next = `Hold the work against the criteria. Then call task_update ${call} with action "approve", or "reject" and a note.`;
    return { ...common, ...(await reviewMaterial(view, task, seated)), next };
  }
  if (task.state === 'open') await moveCard(scope, task, 'in-progress');
  const start = restored ? 'The rejected work is in your worktree. Mend it' : 'Build it';
  return { ...common, next: `${start} in ${scope.project.root}, then call task_complete ${call}.` };
}
