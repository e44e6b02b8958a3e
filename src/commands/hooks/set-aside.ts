import { join } from 'node:path';
import { operationInProgress } from '../../git/operation.ts';
import { readGitFile, usesReftable } from '../../git/refs.ts';
import { type Project, requireRepo } from '../../project/project.ts';

/**
 * Brings back the edits that were set aside when this branch was left. Edits are set aside before the person has
 * allowed the switch, so this also runs at the next chance after one that was refused or failed.
 */
export async function returnEdits(project: Project): Promise<string | undefined> {
  const repo = requireRepo(project);
  const stack = readGitFile(join(repo.commonDir, 'logs', 'refs', 'stash'));
  const mayHoldEdits = stack?.includes('specyard:') ?? usesReftable(project);
  if (!mayHoldEdits || operationInProgress(repo)) return undefined;
  const { bringBack, findParked } = await import('../../git/stashes/parked.ts');
  const [parked] = await findParked(project, 'switch');
  if (!parked) return undefined;
  const { stash, conflicts } = await bringBack(project, parked);
  const edits = `The edits set aside on ${parked.branch}`;
  if (!stash) return `${edits} are back.`;
  return `${edits} ${conflicts.length > 0 ? 'came back with conflicts' : 'clash with present ones'}; stash ${stash} holds them.`;
}
