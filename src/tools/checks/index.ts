import type { Tool } from '../define.ts';

export const checkTools: Tool[] = [];
