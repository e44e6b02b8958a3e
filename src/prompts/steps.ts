import { builtInStep, stepNames } from '../addons/prompts.ts';

export type Prerequisite = 'spec' | 'plan' | 'tasks' | 'progress';

/** A file of `templates/prompts/`: its front matter, and its text as `body`. */
export interface Step {
  name: string;
  description: string;
  body: string;
  /** `feature`: about the active one, if there is any. `new`: it makes one. `project`: about none. */
  scope: 'feature' | 'new' | 'project';
  needs: Prerequisite[];
  /** Names from `facts.ts`. */
  facts: string[];
  /** The kind of document whose template is handed over. */
  template?: string;
}

export function readStep(name: string): Step {
  const { data, body = '' } = builtInStep(name) ?? {};
  return { name, description: '', body, scope: 'feature', needs: [], facts: [], ...(data as Partial<Step>) };
}

export function allSteps(): Step[] {
  return stepNames().map(readStep);
}
