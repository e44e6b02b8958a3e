import { addonCommands } from './addons/index.ts';
import { checkCommands } from './checks/index.ts';
import type { CommandTable } from './define.ts';
import { hookCommands } from './hooks/index.ts';
import { setupCommands } from './setup/index.ts';
import { taskCommands } from './tasks/index.ts';

export const commands: CommandTable = {
  serve: { summary: 'Serve MCP on stdio, or over HTTP', load: () => import('./serve.ts') },
  ...taskCommands,
  ...checkCommands,
  ...setupCommands,
  ...addonCommands,
  ...hookCommands,
  call: { summary: 'Call any tool', load: () => import('./call.ts') },
};
