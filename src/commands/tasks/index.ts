import type { CommandTable } from '../define.ts';

export const taskCommands: CommandTable = {
  tasks: { summary: 'List a feature’s tasks', load: () => import('./tasks.ts') },
  checkpoint: {
    summary: 'Check and commit at a checkpoint, or resume a stopped run',
    load: () => import('./checkpoint.ts'),
  },
  'merge-driver': { summary: 'Let plain git merge tasks.md task by task', load: () => import('./merge-driver.ts') },
};
