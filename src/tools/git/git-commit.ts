import * as z from 'zod';
import { commitAsAsked } from '../../git/commits/request.ts';
import { shortId } from '../../git/refs.ts';
import { autoPush } from '../../git/remote/auto-push.ts';
import { lines, plural } from '../../project/wording.ts';
import { defineTool } from '../define.ts';

export const gitCommit = defineTool({
  name: 'git_commit',
  description:
    'Commit paths, all, or else what is staged, in the project’s message form. Refuses conflict markers and unnamed secrets.',
  effect: 'writes',
  network: true,
  input: {
    type: z.string().describe('feat, fix…'),
    description: z.string().describe('Short, imperative'),
    scope: z.string().optional().describe('Area'),
    body: z.string().optional().describe('Why'),
    breaking: z.boolean().optional().describe('Breaks users'),
    paths: z.array(z.string()).optional().describe('Only these'),
    all: z.boolean().optional().describe('Untracked too'),
  },
  output: {
    commit: z.string(),
    subject: z.string(),
    branch: z.string().optional().describe('Absent on a detached HEAD'),
    files: z.int().describe('How many were committed'),
    remaining: z.int().describe('How many are still uncommitted'),
    warnings: z.array(z.string()),
    push: z.string().optional().describe('What came of remote.autoPush'),
  },
  async run(input, project) {
    const { files, remaining, ...made } = await commitAsAsked(project, input);
    return { ...made, files: files.length, remaining: remaining.length, push: await autoPush(project) };
  },
  text: ({ commit, subject, branch, files, remaining, warnings, push }) =>
    lines(
      `${shortId(commit)} ${subject}`,
      `${plural(files, 'file')} committed on ${branch ?? 'a detached HEAD'}${remaining > 0 ? `; ${remaining} left uncommitted` : ''}.`,
      warnings,
      push,
    ),
});
