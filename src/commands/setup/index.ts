import type { CommandTable } from '../define.ts';

export const setupCommands: CommandTable = {
  install: { summary: 'Add Specyard to an MCP client', load: () => import('./install.ts') },
  uninstall: { summary: 'Remove Specyard from an MCP client', load: () => import('./uninstall.ts') },
};
