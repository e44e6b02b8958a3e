import { isSpawnedAgent } from './caller.ts';
import type { Project } from './project.ts';

export type Consent = 'granted' | 'declined' | 'needs_confirmation';

/** Where the person can be asked, only their answer counts; `confirm` stands in for it on other clients. */
export async function seekConsent(project: Project, question: string, confirm: boolean | undefined): Promise<Consent> {
  const { caller } = project;
  if (caller.ask && !isUnattended(project)) return (await caller.ask(question)) ? 'granted' : 'declined';
  return confirm ? 'granted' : 'needs_confirmation';
}

/** A spawned agent has no person behind it who would see a question. */
export function isUnattended({ caller, config }: Project): boolean {
  return isSpawnedAgent(caller) && config['agentTeams.suppressPromptsForAgents'];
}
