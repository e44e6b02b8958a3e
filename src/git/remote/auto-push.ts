import { formatError, SpecyardError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import { clip, lines } from '../../project/wording.ts';
import { reservation } from './spawned-agents.ts';

/** What `remote.autoPush` does after a commit, as a line to show. It never forces, and a failure is only reported. */
export async function autoPush(project: Project): Promise<string | undefined> {
  if (!project.config['remote.autoPush'] || reservation(project, 'push')) return undefined;
  const { pushBranch } = await import('./push.ts');
  try {
    const { outcome, message, output } = await pushBranch(project, {});
    if (outcome === 'pushed' || outcome === 'up_to_date') return message;
    return lines(`Not pushed (remote.autoPush): ${message}`, output && clip(output, 500));
  } catch (error) {
    if (!(error instanceof SpecyardError)) throw error;
    return `Not pushed (remote.autoPush): ${formatError(error)}`;
  }
}
