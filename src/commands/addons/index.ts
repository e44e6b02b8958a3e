import type { CommandTable } from '../define.ts';

export const addonCommands: CommandTable = {
  extension: { summary: 'Add, find and manage Spec Kit extensions', load: () => import('./extension.ts') },
  preset: { summary: 'Add, find and manage presets of templates and prompts', load: () => import('./preset.ts') },
  integration: { summary: 'Give a coding agent its speckit commands', load: () => import('./integration.ts') },
};
