import * as z from 'zod';
import { STRATEGIES } from '../../git/remote/pull.ts';
import { SYNC_OUTCOMES, sync } from '../../git/remote/sync.ts';
import { TRACKING } from '../../git/status/read.ts';
import { lines } from '../../project/wording.ts';
import { defineTool } from '../define.ts';
import { withConflicts } from '../git/conflicts.ts';
import { confirm } from '../parameters.ts';
import { describeStep, step } from './step.ts';

export const gitSync = defineTool({
  name: 'git_sync',
  description: 'Fetch, pull or push this branch. A forced push never erases a colleague’s commits.',
  effect: 'destroys',
  network: true,
  input: {
    action: z.enum(['fetch', 'pull', 'push']).describe('What to do'),
    strategy: z.enum(STRATEGIES).optional().describe('For a pull that diverged'),
    force: z.boolean().optional().describe('Push rewritten commits'),
    confirm,
  },
  output: {
    outcome: z.enum(SYNC_OUTCOMES),
    ...step,
    branch: z.string().optional(),
    tracking: z.enum(TRACKING).describe('Where the branch stands now'),
    upstream: z.string().optional(),
    ahead: z.int(),
    behind: z.int(),
  },
  run: async (input, project) => withConflicts(await sync(project, input)),
  text: (result) =>
    lines(
      describeStep(result),
      result.ahead + result.behind &&
        `${result.branch} is ${result.ahead} ahead of ${result.upstream} and ${result.behind} behind.`,
    ),
});
