import type { CommandTable } from '../define.ts';

export const hookCommands: CommandTable = {
  hook: { summary: 'Answer a Claude Code hook event', load: () => import('./hook.ts') },
};
