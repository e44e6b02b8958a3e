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
  /(^|\/)(node_modules|vendor|Pods|\.?venv|__pycache__|target|_?build|dist|out|bin|obj|coverage|\.(next|nuxt|svelte-kit|turbo|dart_tool|gradle|terraform|tox|\w*cache))\/$/;

/** A folder ends in `/`. */
export interface HiddenFiles {
  /** Small enough for a snapshot: an edited `.env`, notes, files marked assume-unchanged. */
  saved: string[];
  generated: string[];
  /** Too large for a snapshot, and perhaps the only copy: a local database, recordings. */
  large: string[];
}

export async function hiddenFiles(checkout: Project): Promise<HiddenFiles> {
  const { top } = requireRepo(checkout);
  const ignored = (...args: string[]): Promise<string[]> =>
    git(checkout, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', ...args]).then(splitNul);
  const isSmall = (path: string): boolean =>
    !path.endsWith('/') &&
    (lstatSync(join(top, path), { throwIfNoEntry: false })?.size ?? Infinity) <= MAX_IGNORED_FILE_BYTES;
  const hidden: HiddenFiles = { saved: await unwatchedFiles(checkout), generated: [], large: [] };
  const entries = await ignored('--directory', '--no-empty-directory');
  // A folder that holds nothing but ignored entries is listed, and so are they.
  for (const entry of entries.filter(
    (path, position) => !(path.endsWith('/') && entries[position + 1]?.startsWith(path)),
  )) {
    if (GENERATED.test(entry)) {
      hidden.generated.push(entry);
      continue;
    }
    const files = entry.endsWith('/') ? await ignored('--', entry) : [entry];
    if (files.length > MAX_IGNORED_FOLDER_FILES) hidden.large.push(entry);
    else for (const file of files) (isSmall(file) ? hidden.saved : hidden.large).push(file);
  }
  return hidden;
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
  const nested = [...changes.map(({ path }) => path), ...hidden.large, ...hidden.generated].filter(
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
