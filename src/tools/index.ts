import { checkTools } from './checks/index.ts';
import type { Tool } from './define.ts';
import { gitTools } from './git/index.ts';
import { remoteTools } from './remote/index.ts';
import { specTools } from './spec/index.ts';
import { taskTools } from './tasks/index.ts';

/** By the names that `--tools` takes. */
export const toolGroups: Record<string, readonly Tool[]> = {
  spec: [...specTools, ...checkTools],
  tasks: taskTools,
  git: [...gitTools, ...remoteTools],
};

export const tools: readonly Tool[] = Object.values(toolGroups).flat();
