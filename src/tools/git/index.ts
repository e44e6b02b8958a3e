import type { Tool } from '../define.ts';

export const gitTools: Tool[] = [];
