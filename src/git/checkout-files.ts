import { lstatSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { hasCode, SpecyardError } from '../project/errors.ts';
import { statOf } from '../project/file-cache.ts';
import { tooLarge } from '../project/limits.ts';
import { confine, realPath, relativePath } from '../project/paths.ts';
import { type Project, requireRepo } from '../project/project.ts';

const MAX_PATH_LENGTH = 4096;
const MAX_SCANNED_BYTES = 16 * 1024 * 1024;

/** A plain file's bytes, for a look at what it holds. Undefined for anything else, and for a huge file. */
export function peekAt(project: Project, path: string): Buffer | undefined {
  const absolute = join(requireRepo(project).top, path);
  try {
    const stats = lstatSync(absolute);
    return stats.isFile() && stats.size <= MAX_SCANNED_BYTES ? readFileSync(absolute) : undefined;
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    throw error;
  }
}

/**
 * A caller's path as git names it: from the top level, and '' for all of it. In a monorepo, results name paths from
 * the top level and documents from the project's folder, so both are understood.
 */
export function checkoutPath(project: Project, given: string): string {
  const { top } = requireRepo(project);
  if (given.includes('\0')) throw new SpecyardError('bad_path', 'The path holds a NUL character. Remove it.');
  if (given.length > MAX_PATH_LENGTH)
    throw tooLarge('A path', `${MAX_PATH_LENGTH} characters`, 'Take it from git_status.');
  const path = given.replaceAll('\\', '/');
  const fromTop =
    !statOf(resolve(project.root, path)) && (statOf(resolve(top, path)) || path.startsWith(`${project.prefix}/`));
  const absolute = resolve(fromTop ? top : project.root, path);
  if (absolute === top) return '';
  // Only the folder is resolved: a symlink is itself a file to git, wherever it leads.
  return relativePath(top, join(realPath(confine(top, dirname(absolute))), basename(absolute)));
}
