import type { Tool } from '../define.ts';

export const taskTools: Tool[] = [];
