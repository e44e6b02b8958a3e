import * as z from 'zod';
import { firstLines } from '../../git/remote/cut.ts';
import { FILE_STATUSES, summarizeBranch } from '../../git/remote/summary.ts';
import { commitLines, fileLines } from '../../git/remote/summary-text.ts';
import { lines, plural } from '../../project/wording.ts';
import { defineTool } from '../define.ts';
import { page } from '../paging.ts';

/** In bytes. Each part appears twice, as data and as text. */
const BUDGET = { commits: 2500, files: 3500, diff: 2800, requestedDiff: 20_000 };

export const gitSummary = defineTool({
  name: 'git_summary',
  description: 'The commits and changed files of this branch since its base.',
  effect: 'reads',
  input: {
    base: z.string().optional().describe('Compare with this instead'),
    diff: z.boolean().optional().describe('Add the diff'),
  },
  output: {
    branch: z.string().optional().describe('Absent on a detached HEAD'),
    base: z.string(),
    totals: z.object({ commits: z.int(), files: z.int(), added: z.int(), removed: z.int(), uncommitted: z.int() }),
    commits: z
      .array(z.object({ commit: z.string(), subject: z.string() }))
      .optional()
      .describe('Oldest first; fewer than totals.commits when cut'),
    files: z
      .array(
        z.object({
          path: z.string(),
          status: z.enum(FILE_STATUSES),
          from: z.string().optional(),
          added: z.int().optional(),
          removed: z.int().optional(),
        }),
      )
      .optional()
      .describe('Fewer than totals.files when cut'),
    diff: z.string().optional().describe('Its last line states a cut'),
    format: z.enum(['markdown', 'plain']).describe('The form of the text'),
  },
  async run(input, project) {
    const { commits, files, diff, ...summary } = await summarizeBranch(project, input);
    return {
      ...summary,
      commits: commits && page(commits, {}, 50, BUDGET.commits).items,
      files: files && page(files, {}, 100, BUDGET.files).items,
      diff: diff && firstLines(diff, input.diff ? BUDGET.requestedDiff : BUDGET.diff),
    };
  },
  text({ branch, base, totals, commits, files, diff, format }) {
    const heading = (title: string): string => (format === 'markdown' ? `\n## ${title}` : `\n${title}:`);
    const fence = format === 'markdown' && '````';
    return lines(
      `${branch ?? 'HEAD'} since ${base}: ${plural(totals.commits, 'commit')}, ${plural(totals.files, 'file')}, +${totals.added} -${totals.removed}.`,
      totals.uncommitted && `Not counted: ${plural(totals.uncommitted, 'uncommitted file')}.`,
      commits?.length && [heading('Commits'), ...commitLines(commits, totals.commits)],
      files?.length && [heading('Files'), ...fileLines(files, totals.files, format)],
      diff && lines(heading('Diff'), fence && `${fence}diff`, diff, fence),
    );
  },
});
