import type { Tool } from '../define.ts';

export const specTools: Tool[] = [];
