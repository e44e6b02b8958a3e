import * as z from 'zod';
import { shellCommand } from '../../project/shell-quote.ts';
import { lines } from '../../project/wording.ts';
import { initProject } from '../../workflow/init.ts';
import { defineTool } from '../define.ts';

const REPOSITORY = {
  created: 'Created a git repository.',
  exists: undefined,
  none: 'There is no git repository, so the git tools will not work.',
};

export const projectInit = defineTool({
  name: 'project_init',
  description: 'Create what is missing of .specify/ and the git repository. Overwrites nothing.',
  effect: 'writes',
  idempotent: true,
  input: {},
  output: {
    created: z.array(z.string()),
    repository: z.enum(['created', 'exists', 'none']),
    proposedChecks: z.array(z.string()).describe('Would suit checks.commands; only a person can set them'),
  },
  run: (_input, project) => initProject(project),
  text: ({ created, repository, proposedChecks }) =>
    lines(
      created.length > 0 ? `Created ${created.join(', ')}.` : 'Nothing was missing from .specify/.',
      REPOSITORY[repository],
      proposedChecks.length > 0 && [
        'No checks guard checkpoints and landings yet. A person can set the ones found in the manifest:',
        `  specyard config set checks.commands ${shellCommand([JSON.stringify(proposedChecks)])}`,
      ],
    ),
});
