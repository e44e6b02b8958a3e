import { hasCode } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';

/** A repository on a machine with no git program, as in a slim container, is checked like a plain folder. */
export async function evenWithoutGit<T>(project: Project, run: (project: Project) => Promise<T>): Promise<T> {
  try {
    return await run(project);
  } catch (error) {
    if (!project.repo || !hasCode(error, 'no_git')) throw error;
    return run({ ...project, repo: undefined });
  }
}
