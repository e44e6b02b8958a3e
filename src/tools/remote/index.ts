import type { Tool } from '../define.ts';

export const remoteTools: Tool[] = [];
