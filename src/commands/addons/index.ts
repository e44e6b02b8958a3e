import type { CommandTable } from '../define.ts';

export const addonCommands: CommandTable = {};
