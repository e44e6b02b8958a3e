import type { CommandTable } from '../define.ts';

export const taskCommands: CommandTable = {};
