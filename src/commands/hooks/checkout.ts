import type { Caller } from '../../project/caller.ts';
import { formatError, hasCode } from '../../project/errors.ts';
import { openProject, type Project } from '../../project/project.ts';

/** Well inside any hook's own limit, and short enough not to be felt as a hang. */
const NETWORK_SECONDS = 8;

/** The project at `folder`, if that is in a git repository. Hooks that are installed for the user run everywhere. */
export function checkoutAt(folder: string | undefined, caller: Caller): Project | undefined {
  const project = projectAt(folder, caller);
  return project?.repo && project;
}

export function projectAt(folder: string | undefined, caller: Caller): Project | undefined {
  try {
    return folder === undefined ? undefined : openProject(folder, caller);
  } catch (error) {
    if (hasCode(error, 'no_project')) return undefined;
    throw error;
  }
}

/** The same project, with one short try for each call to a remote. */
export function inAHurry(project: Project): Project {
  const seconds = Math.min(project.config['git.networkTimeoutSec'], NETWORK_SECONDS);
  return { ...project, config: { ...project.config, 'git.fetchRetries': 0, 'git.networkTimeoutSec': seconds } };
}

/** For a part of a reply whose failure should not silence the rest. */
export async function orNothing<T>(part: Promise<T>): Promise<T | undefined> {
  try {
    return await part;
  } catch (error) {
    console.error(formatError(error));
    return undefined;
  }
}
