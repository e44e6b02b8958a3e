import type { CommandTable } from '../define.ts';

export const hookCommands: CommandTable = {};
