import { isSpawnedAgent } from './caller.ts';
import type { Project } from './project.ts';

export type Consent = 'granted' | 'declined' | 'needs_confirmation';

/** Where the person can be asked, only their answer counts; `confirm` stands in for it on other clients. */
export async function seekConsent(project: Project, question: string, confirm: boolean | undefined): Promise<Consent> {
  const { caller, config } = project;
  const unattended = isSpawnedAgent(caller) && config['agentTeams.suppressPromptsForAgents'];
  if (caller.ask && !unattended) return (await caller.ask(question)) ? 'granted' : 'declined';
  return confirm ? 'granted' : 'needs_confirmation';
}
