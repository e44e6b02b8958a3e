import { isSpawnedAgent } from '../../project/caller.ts';
import { SpecyardError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';

/** What `agentTeams.orchestratorOnly` can list. */
const STEPS = { push: 'push', mr: 'open a pull or merge request', export: 'export tasks as issues' };

export type ReservedStep = keyof typeof STEPS;

/** Why this caller may not take the step; undefined if it may. */
export function reservation(project: Project, step: ReservedStep): string | undefined {
  if (!isSpawnedAgent(project.caller) || !project.config['agentTeams.orchestratorOnly'].includes(step))
    return undefined;
  return `A spawned agent may not ${STEPS[step]} (agentTeams.orchestratorOnly).`;
}

export function refuseReserved(project: Project, step: ReservedStep): void {
  const reason = reservation(project, step);
  if (reason) throw new SpecyardError('orchestrator_only', `${reason} Commit your work and tell the orchestrator.`);
}
