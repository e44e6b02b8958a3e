import type { Tool } from '../define.ts';
import { gitFinish } from './git-finish.ts';
import { gitSummary } from './git-summary.ts';
import { gitSync } from './git-sync.ts';

export const remoteTools: Tool[] = [gitSync, gitFinish, gitSummary];
