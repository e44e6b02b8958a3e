import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../../project/file-cache.ts';
import { isInside } from '../../project/paths.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { allCheckouts } from '../../project/repository.ts';

import { git, splitNul, tryGit } from '../run.ts';
import type { Change } from '../status/parse.ts';

/* What removing a worktree would destroy, beyond the changes that `git status` shows. */

const MAX_IGNORED_FILE_BYTES = 5 * 1024 * 1024;
const MAX_IGNORED_FOLDER_FILES = 200;
/** Filled by a package manager or a build, so they can be made again. */
const GENERATED =
  /(^|\/)(node_modules|\.?venv|__pycache__|target|dist|build|coverage|\.(next|nuxt|gradle|tox|cache|\w+_cache))\/$/;

export interface HiddenFiles {
  /** Small enough for a snapshot: an edited `.env`, notes, files marked assume-unchanged. */
  saved: string[];
  /** Generated or large. A folder ends in `/`. */
  dropped: string[];
}

export async function hiddenFiles(checkout: Project): Promise<HiddenFiles> {
  const { top } = requireRepo(checkout);
  const ignored = (...args: string[]): Promise<string[]> =>
    git(checkout, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', ...args]).then(splitNul);
  const isSmall = (path: string): boolean => lstatSync(join(top, path)).size <= MAX_IGNORED_FILE_BYTES;
  const [saved, dropped] = [new Set(await unwatchedFiles(checkout)), new Set<string>()];
  for (const entry of await ignored('--directory', '--no-empty-directory')) {
    const files = !entry.endsWith('/') ? [entry] : GENERATED.test(entry) ? undefined : await ignored('--', entry);
    if (!files || files.length > MAX_IGNORED_FOLDER_FILES) dropped.add(entry);
    else for (const file of files) (isSmall(file) && !file.endsWith('/') ? saved : dropped).add(file);
  }
  return { saved: [...saved], dropped: [...dropped] };
}

/** Tracked files whose edits git was told not to look for. */
async function unwatchedFiles(checkout: Project): Promise<string[]> {
  const marked = splitNul(await git(checkout, ['ls-files', '-z', '-v'])).filter((entry) => /^[a-zS] /.test(entry));
  return marked
    .map((entry) => entry.slice(2))
    .filter((path) => statOf(join(requireRepo(checkout).top, path))?.isFile());
}

/** Repositories inside the checkout that hold work of their own. No snapshot of this repository could save it. */
export async function nestedWork(
  checkout: Project,
  changes: readonly Change[],
  hidden: HiddenFiles,
): Promise<string[]> {
  const { top } = requireRepo(checkout);
  const nested = [...changes.map(({ path }) => path), ...hidden.dropped].filter(
    (path) => path.endsWith('/') && statOf(join(top, path, '.git')),
  );
  const modules = statOf(join(top, '.gitmodules'))
    ? await git(checkout, ['submodule', 'foreach', '--quiet', '--recursive', 'printf "%s\\0" "$displaypath"'])
    : '';
  const unsaved: string[] = [];
  for (const path of [...nested, ...splitNul(modules)]) {
    const cwd = join(top, path);
    const edits = await git(checkout, ['status', '--porcelain'], { cwd });
    const unpushed = await tryGit(checkout, ['rev-list', '--max-count=1', '--all', '--not', '--remotes', '--tags'], {
      cwd,
    });
    if (edits || unpushed.stdout) unsaved.push(path);
  }
  const worktrees = allCheckouts(requireRepo(checkout)).filter(
    (other) => other.top !== top && isInside(top, other.top),
  );
  return [...unsaved, ...worktrees.map((other) => other.top)];
}
