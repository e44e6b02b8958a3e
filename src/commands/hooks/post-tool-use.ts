import { dirname, resolve } from 'node:path';
import type { Project } from '../../project/project.ts';
import { countChanges } from './changed-files.ts';
import { checkoutAt } from './checkout.ts';
import type { Hook, HookInput } from './protocol.ts';
import { returnEdits } from './set-aside.ts';
import { mentionsGit } from './shell/mentions-git.ts';

const postToolUse: Hook = async (input, caller) => {
  const project = checkoutAt(input.cwd, caller);
  const afterGit = mentionsGit(input.command) && (await import('./after-git.ts'));
  // What a git command has just uncommitted or unstashed is not to be committed again behind its back.
  const reply = afterGit && (await afterGit.default(input, caller));
  const changed = project && checkoutChanged(project, input);
  if (reply || !changed) return reply || undefined;
  return { facts: [await returnEdits(changed), await countChanges(changed, input.session)] };
};
export default postToolUse;

/** An agent may edit in a worktree while it stands in the main checkout. A file elsewhere changes neither. */
function checkoutChanged(project: Project, { file, cwd }: HookInput): Project | undefined {
  const edited = file ? checkoutAt(dirname(resolve(cwd, file)), project.caller) : project;
  return edited?.repo?.commonDir === project.repo?.commonDir ? edited : undefined;
}
