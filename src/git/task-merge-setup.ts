import { type Project, requireRepo } from '../project/project.ts';
import { git, tryGit } from './run.ts';
import { DRIVER_SECTION, driverCommand, setAttribute } from './task-merge.ts';

/** Gives plain git the task-by-task merge, in this clone and all its worktrees. No tracked file changes. */
export async function installDriver(project: Project): Promise<void> {
  await git(project, ['config', '--local', `${DRIVER_SECTION}.driver`, driverCommand()]);
  setAttribute(requireRepo(project), true);
}

export async function uninstallDriver(project: Project): Promise<void> {
  const installed = await tryGit(project, ['config', '--local', `${DRIVER_SECTION}.driver`]);
  if (installed.ok) await git(project, ['config', '--local', '--remove-section', DRIVER_SECTION]);
  setAttribute(requireRepo(project), false);
}
