import type { Project } from '../../../project/project.ts';

/** Where a git call will run. */
export interface Place {
  project: Project;
  /** The branch that will be checked out by then; undefined if none is, or the line does not show which. */
  branch: string | undefined;
}
