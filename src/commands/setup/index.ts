import type { CommandTable } from '../define.ts';

export const setupCommands: CommandTable = {};
