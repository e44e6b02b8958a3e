import { join } from 'node:path';
import { statOf } from '../../project/file-cache.ts';
import { grouped } from '../../project/groups.ts';
import { MAX_DOCUMENT_BYTES } from '../../project/limits.ts';
import type { Project } from '../../project/project.ts';
import { readText } from '../../project/text-files.ts';
import { fromTop } from '../history/commits.ts';
import { type History, workCommits } from '../history/feature-history.ts';
import { readVersions } from '../history/versions.ts';

/** For each path that a file once had, the path that it has now. */
export async function findRenames(project: Project, history: History): Promise<Map<string, string>> {
  const committed = workCommits(history).flatMap(({ changes }) => changes);
  const renames = new Map<string, string>();
  // Newest first, so where a file went next is already known.
  for (const { from, path } of [...(await unstagedMoves(project, history)), ...history.uncommitted, ...committed]) {
    if (from && !renames.has(from)) renames.set(from, renames.get(path) ?? path);
  }
  return renames;
}

/** Until a move is staged, git shows one file as deleted and another as new. */
async function unstagedMoves(project: Project, { uncommitted }: History): Promise<{ from: string; path: string }[]> {
  const having = (wanted: string): string[] =>
    uncommitted.filter(({ status }) => status === wanted).map(({ path }) => path);
  const [deleted, untracked] = [having('deleted'), having('untracked').filter((path) => !path.startsWith('../'))];
  if (deleted.length === 0 || untracked.length === 0) return [];
  const nameOf = (path: string): string => `HEAD:${fromTop(project, path)}`;
  const { found } = await readVersions(project, deleted.map(nameOf), ({ bytes }) => bytes);
  const bySize = grouped(untracked, (path) => {
    const stats = statOf(join(project.root, path));
    return stats?.isFile() && stats.size > 0 && stats.size <= MAX_DOCUMENT_BYTES ? [String(stats.size)] : [];
  });
  return deleted.flatMap((from) => {
    const bytes = found.get(nameOf(from));
    const path =
      bytes &&
      bySize.get(String(bytes.length))?.find((other) => readText(join(project.root, other))?.bytes.equals(bytes));
    return path ? [{ from, path }] : [];
  });
}
