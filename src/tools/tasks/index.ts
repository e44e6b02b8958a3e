import type { Tool } from '../define.ts';
import { checkpoint } from './checkpoint.ts';
import { taskClaim } from './task-claim.ts';
import { taskComplete } from './task-complete.ts';
import { taskExport } from './task-export.ts';
import { taskList } from './task-list.ts';
import { taskUpdate } from './task-update.ts';

export const taskTools: Tool[] = [taskList, taskClaim, taskUpdate, taskComplete, checkpoint, taskExport];
