import { git } from '../../git/run.ts';
import type { Project } from '../../project/project.ts';

/** Applies `autoCommit`. It runs after every edit, so below the threshold it only counts lines and loads no more. */
export async function countChanges(project: Project, session: string): Promise<string | undefined> {
  if (!project.config['autoCommit.enabled']) return undefined;
  const changes = (await git(project, ['status', '--porcelain', '--untracked-files=all'])).split('\n').filter(Boolean);
  const level = Math.floor(changes.length / project.config['autoCommit.threshold']);
  if (level === 0) return undefined;
  const { remindOrCommit } = await import('./commit-reminder.ts');
  return remindOrCommit(project, session, level);
}
