import * as z from 'zod';
import { SpecyardError } from '../../project/errors.ts';

export const snapshot = z.string().optional().describe('What git_undo takes to bring back the state before');
export const notice = z.string().optional().describe('What else happened, or what to do next');
export const keptStash = z.string().optional().describe('The stash entry that holds uncommitted edits');

export function undoHint(id: string | undefined): string | undefined {
  return id && `git_undo can take this back (snapshot ${id}).`;
}

/** For an argument that only some actions need. */
export function needed<T>(value: T | undefined, name: string, action: string): T {
  if (value !== undefined) return value;
  throw new SpecyardError('bad_argument', `"${name}" is missing. Action "${action}" needs it.`);
}
