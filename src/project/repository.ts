import { dirname, join, resolve } from 'node:path';
import { statOf } from './file-cache.ts';
import { listFolder } from './folders.ts';
import { realPath, upward } from './paths.ts';
import { readText } from './text-files.ts';

/** Where a checkout's git data lies. Nearly every call needs this, so it is read from disk, without starting git. */
export interface Repository {
  /** The checkout's top level. */
  top: string;
  /** This checkout's own git folder. */
  gitDir: string;
  /** The git folder that all worktrees share. */
  commonDir: string;
}

export function findRepository(start: string): Repository | undefined {
  for (const top of upward(start)) {
    const repository = repositoryAt(top);
    if (repository) return repository;
  }
  return undefined;
}

function repositoryAt(top: string): Repository | undefined {
  const dotGit = join(top, '.git');
  const stats = statOf(dotGit);
  if (!stats) return undefined;
  const target = stats.isFile() ? /^gitdir: (.+?)\s*$/m.exec(readText(dotGit)?.text ?? '')?.[1] : dotGit;
  if (!target) return undefined;
  const gitDir = realPath(resolve(top, target));
  if (!statOf(join(gitDir, 'HEAD'))) return undefined;
  const common = readText(join(gitDir, 'commondir'))?.text.trim();
  return { top, gitDir, commonDir: common ? realPath(resolve(gitDir, common)) : gitDir };
}

/** Every checkout of the repository that still exists on disk, this one first. */
export function allCheckouts(repository: Repository): Repository[] {
  const { commonDir } = repository;
  const linked = listFolder(join(commonDir, 'worktrees')).flatMap(({ name }) => {
    const folder = join(commonDir, 'worktrees', name);
    const dotGit = readText(join(folder, 'gitdir'))?.text.trim();
    return dotGit ? [dirname(resolve(folder, dotGit))] : [];
  });
  const others = [dirname(commonDir), ...linked]
    .map((top) => repositoryAt(realPath(top)))
    .filter((other): other is Repository => other?.commonDir === commonDir && other.top !== repository.top);
  return [repository, ...others];
}
