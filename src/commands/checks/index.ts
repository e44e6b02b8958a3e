import type { CommandTable } from '../define.ts';

export const checkCommands: CommandTable = {};
