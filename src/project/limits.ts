import { SpecyardError } from './errors.ts';

export const MAX_DOCUMENT_BYTES = 4 * 1024 * 1024;
export const MAX_TASKS = 20_000;
export const MAX_NESTING = 100;
export const MAX_ADDON_BYTES = 50 * 1024 * 1024;

export function tooLarge(what: string, limit: string, remedy = 'Split it into smaller parts.'): SpecyardError {
  return new SpecyardError('too_large', `${what} is past the limit of ${limit}. ${remedy}`);
}
