import type { CommandTable } from '../define.ts';

export const checkCommands: CommandTable = {
  analyze: { summary: 'Check spec, plan and tasks against each other', load: () => import('./analyze.ts') },
  verify: { summary: 'Check the finished work against its spec', load: () => import('./verify.ts') },
  trace: { summary: 'Follow a requirement, task or file to what it is linked to', load: () => import('./trace.ts') },
};
