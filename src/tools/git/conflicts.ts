import * as z from 'zod';
import { CONFLICT_KINDS, type Conflict } from '../../git/rebase/conflicts.ts';
import { plural } from '../../project/wording.ts';
import { page } from '../paging.ts';

const MAX_LISTED = 25;
const BUDGET_BYTES = 4500;

export const conflict = z.object({
  path: z.string(),
  kind: z.enum(CONFLICT_KINDS),
  regions: z.int().describe('Marked regions still in the file'),
  advice: z.string(),
});

/** The result keys of every tool that can meet a conflict. */
export const conflictKeys = {
  conflicts: z.array(conflict).describe('"mine" is the work at hand; "base" is what it moves onto'),
  moreConflicts: z.int().optional().describe('How many are not listed; they show as these are resolved'),
};

interface ListedConflicts {
  conflicts: Conflict[];
  moreConflicts?: number;
}

/** The result with its conflicts cut to a size that fits. */
export function withConflicts<Result extends object>(
  result: Result & { conflicts?: Conflict[] },
): Result & ListedConflicts {
  const all = result.conflicts ?? [];
  const { items } = page(all, {}, MAX_LISTED, BUDGET_BYTES);
  return { ...result, conflicts: items, moreConflicts: all.length - items.length || undefined };
}

export function describeConflicts({ conflicts, moreConflicts }: ListedConflicts): string[] {
  const listed = conflicts.map(
    ({ path, kind, regions, advice }) =>
      `- ${path}: ${kind}${regions > 0 ? `, ${plural(regions, 'region')}` : ''}. ${advice}`,
  );
  return moreConflicts ? [...listed, `- and ${moreConflicts} more`] : listed;
}
