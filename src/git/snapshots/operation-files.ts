import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { statOf } from '../../project/file-cache.ts';
import { confine } from '../../project/paths.ts';
import type { Repository } from '../../project/repository.ts';

/** Git's own notes on an unfinished rebase, merge or cherry-pick: base64 by path in the git folder. */
export type OperationFiles = Record<string, string>;

const NOTES = [
  'rebase-merge',
  'rebase-apply',
  'sequencer',
  'REBASE_HEAD',
  'MERGE_HEAD',
  'MERGE_MODE',
  'MERGE_MSG',
  'CHERRY_PICK_HEAD',
  'REVERT_HEAD',
];

export function readOperationFiles({ gitDir }: Repository): OperationFiles {
  const read = (path: string): [string, string][] => {
    const stats = statOf(join(gitDir, path));
    if (stats?.isDirectory()) return readdirSync(join(gitDir, path)).flatMap((name) => read(`${path}/${name}`));
    return stats ? [[path, readFileSync(join(gitDir, path), 'base64')]] : [];
  };
  return Object.fromEntries(NOTES.flatMap(read));
}

/** Ends whatever is in progress, and puts these in its place. */
export function writeOperationFiles({ gitDir }: Repository, files: OperationFiles): void {
  for (const name of NOTES) rmSync(join(gitDir, name), { recursive: true, force: true });
  for (const [name, content] of Object.entries(files)) {
    const path = confine(gitDir, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, 'base64');
  }
}
