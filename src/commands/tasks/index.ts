import type { CommandTable } from '../define.ts';

export const taskCommands: CommandTable = {
  'merge-driver': { summary: 'Let plain git merge tasks.md task by task', load: () => import('./merge-driver.ts') },
};
