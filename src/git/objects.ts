import { copyFileSync, mkdtempSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { statOf } from '../project/file-cache.ts';
import { type Project, requireRepo } from '../project/project.ts';
import { type GitOptions, git, gitFailure, joinNul, splitNul, tryGit } from './run.ts';

/** Internal commits are neither signed nor the user's, and must work where no identity is set. */
export const INTERNAL_IDENTITY = {
  GIT_AUTHOR_NAME: 'Specyard',
  GIT_AUTHOR_EMAIL: 'specyard@localhost',
  GIT_COMMITTER_NAME: 'Specyard',
  GIT_COMMITTER_EMAIL: 'specyard@localhost',
};

export function commitTree(
  project: Project,
  tree: string,
  parents: readonly string[],
  message: string,
): Promise<string> {
  const args = ['commit-tree', '--no-gpg-sign', ...[...new Set(parents)].flatMap((parent) => ['-p', parent]), tree];
  return git(project, args, { input: message, env: INTERNAL_IDENTITY });
}

export function writeBlob(project: Project, input: string | Buffer): Promise<string> {
  return git(project, ['hash-object', '-w', '--stdin'], { input });
}

/** The contents of blobs by name (an id, or `tree:path`), in one process. Undefined for what is missing. */
export async function readBlobs(project: Project, names: readonly string[]): Promise<(Buffer | undefined)[]> {
  if (names.length === 0) return [];
  const output = await gitBytes(project, ['cat-file', '--batch=%(objectsize)', '-z'], { input: joinNul(names) });
  let position = 0;
  return names.map((name) => {
    const missing = Buffer.from(`${name} missing\n`);
    if (output.subarray(position, position + missing.length).equals(missing)) {
      position += missing.length;
      return undefined;
    }
    const start = output.indexOf('\n', position) + 1;
    const size = Number.parseInt(output.toString('latin1', position, start), 10) || 0;
    position = start + size + 1;
    return output.subarray(start, start + size);
  });
}

/**
 * The fields of `-z` output, one character to a byte. File names need not be UTF-8, and in this form they go back
 * to git unharmed, through `rawInput`.
 */
export async function rawFields(project: Project, args: readonly string[], options?: GitOptions): Promise<string[]> {
  return splitNul((await gitBytes(project, args, options)).toString('latin1'));
}

export function rawInput(fields: readonly string[]): Buffer {
  return Buffer.from(joinNul(fields), 'latin1');
}

export function fromRaw(field: string): string {
  return Buffer.from(field, 'latin1').toString();
}

export function toRaw(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** The path in a line of `ls-tree` or `ls-files --stage`. */
export function pathOfEntry(entry: string): string {
  return entry.slice(entry.indexOf('\t') + 1);
}

/** The `--index-info` line that takes a path out, in all its stages. `sample` is any id, for its length. */
export function removalEntry(path: string, sample: string): string {
  return `0 ${'0'.repeat(sample.length)}\t${path}`;
}

/** A tree with raw `--index-info` lines applied to it, or to an empty one. */
export function editTree(project: Project, tree: string | undefined, entries: readonly string[]): Promise<string> {
  return withScratchIndex(project, 'empty', async (env) => {
    if (tree) await git(project, ['read-tree', tree], { env });
    await git(project, ['update-index', '-z', '--index-info'], { env, input: rawInput(entries) });
    return git(project, ['write-tree'], { env });
  });
}

/** Gives `work` the environment in which git uses a throwaway index. */
export function withScratchIndex<T>(
  project: Project,
  start: 'empty' | 'copy',
  work: (env: Record<string, string>) => Promise<T>,
): Promise<T> {
  return withScratchFolder(project, (folder) => {
    const [real, scratch] = [join(requireRepo(project).gitDir, 'index'), join(folder, 'index')];
    const stats = start === 'copy' && statOf(real);
    if (stats) {
      copyFileSync(real, scratch);
      // Git rereads files that are as new as the index. A later date would hide an edit of the same size.
      utimesSync(scratch, stats.atime, Math.floor(stats.mtimeMs / 1000));
    }
    return work({ GIT_INDEX_FILE: scratch });
  });
}

export async function withScratchFolder<T>(project: Project, work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(requireRepo(project).gitDir, 'specyard-scratch-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function gitBytes(project: Project, args: readonly string[], options?: GitOptions): Promise<Buffer> {
  const result = await tryGit(project, args, options);
  if (result.ok) return result.bytes;
  throw gitFailure(args, result);
}
