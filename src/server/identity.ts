import { version } from '../project/installation.ts';

export const identity = { name: 'specyard', title: 'Specyard', version };

export const instructions = `Specyard builds software from specs kept in specs/ and .specify/ (Spec Kit's layout).
Call status first: it names the active feature and the next step. Each step is a prompt; workflow_guide returns the same text.
Take and finish tasks with task_claim and task_complete, never by ticking boxes yourself. Use the git_* tools for stash, rebase and worktrees: they save your work first.
When you work in another worktree, pass its path as dir.`;

export const capabilities = {
  tools: {},
  prompts: { listChanged: true },
  resources: { subscribe: true, listChanged: true },
  completions: {},
};
