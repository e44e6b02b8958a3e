import { lstatSync } from 'node:fs';
import { join, posix } from 'node:path';
import { git, joinNul, splitNul, tryGit } from '../../git/run.ts';
import { listFolder } from '../../project/folders.ts';
import { grouped } from '../../project/groups.ts';
import { isInside, realPath } from '../../project/paths.ts';
import type { Project } from '../../project/project.ts';

/** The project's files. Paths count from its root, and a folder's ends in a slash. */
export interface SourceTree {
  files: readonly string[];
  /** Asks the disk, so it also knows what git ignores. */
  has(path: string): boolean;
  /** The files or folders whose path ends in these whole segments, in any letter case. */
  endingIn(suffix: string): string[];
}

const MAX_WALKED = 200_000;
const NOT_SOURCE = /^(?:\.git|node_modules|\.venv|venv|__pycache__)$/;

export async function readSourceTree(project: Project): Promise<SourceTree> {
  const { root } = project;
  const files = project.repo ? await listedByGit(project) : walk(root);
  const byEnding = grouped([...files, ...foldersOf(files)], (path) => endingsOf(path.toLowerCase()));
  return {
    files,
    has(path) {
      const absolute = join(root, path);
      try {
        return (
          isInside(project.repo?.top ?? root, realPath(absolute)) &&
          lstatSync(absolute, { throwIfNoEntry: false }) !== undefined
        );
      } catch {
        // Text that no file could be named by.
        return false;
      }
    },
    endingIn(suffix) {
      const lower = suffix.toLowerCase();
      const candidates = byEnding.get(endingsOf(lower).at(-1) ?? '') ?? [];
      return candidates.filter((path) => `/${path.toLowerCase()}`.endsWith(`/${lower}`));
    },
  };
}

/** Which of the paths git ignores: build output and local settings, which a fresh checkout lacks. */
export async function ignoredAmong(project: Project, paths: readonly string[]): Promise<Set<string>> {
  if (!project.repo || paths.length === 0) return new Set();
  const input = joinNul(paths.map((path) => `./${path}`));
  const { stdout } = await tryGit(project, ['check-ignore', '--no-index', '--stdin', '-z'], {
    cwd: project.root,
    input,
  });
  return new Set(splitNul(stdout).map((path) => path.slice(2)));
}

/** Every folder above any of the paths. */
export function foldersOf(paths: Iterable<string>): Set<string> {
  const folders = new Set<string>();
  for (const path of paths) {
    for (let folder = posix.dirname(path); folder !== '.' && !folders.has(`${folder}/`); folder = posix.dirname(folder))
      folders.add(`${folder}/`);
  }
  return folders;
}

/** The last segment, and the last two: a large project has thousands of `index.ts`. */
function endingsOf(path: string): string[] {
  const cut = path.lastIndexOf('/', path.length - 2);
  return [path.slice(cut + 1), path.slice(cut < 1 ? 0 : path.lastIndexOf('/', cut - 1) + 1)];
}

async function listedByGit(project: Project): Promise<string[]> {
  const listed = async (...which: string[]): Promise<string[]> =>
    splitNul(await git(project, ['ls-files', '-z', ...which], { cwd: project.root }));
  const [known, deleted] = await Promise.all([
    listed('--cached', '--others', '--exclude-standard'),
    listed('--deleted').then((paths) => new Set(paths)),
  ]);
  return [...new Set(known)].filter((path) => !deleted.has(path)).sort();
}

function walk(root: string): string[] {
  const files: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    for (const entry of files.length < MAX_WALKED ? listFolder(join(root, folder)) : []) {
      if (!entry.isDirectory()) files.push(folder + entry.name);
      else if (!NOT_SOURCE.test(entry.name)) folders.push(`${folder}${entry.name}/`);
    }
  }
  return files.sort();
}
