import { cpSync, lstatSync, mkdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { TEMP_SUFFIX, writeAtomic } from '../project/atomic-write.ts';
import { statOf } from '../project/file-cache.ts';
import { withCheckoutLock } from '../project/locks.ts';
import { confine, isInside, realPath, upward } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import { editText, readText, type TextFile } from '../project/text-files.ts';

const BACKUPS = '.specify/.backup';
const INTERRUPTS = ['SIGINT', 'SIGTERM'];

export interface PackedFile {
  bytes: Buffer;
  executable?: boolean;
}

/** A folder's files, by their paths inside it. */
export type Package = Map<string, PackedFile>;

/** Each change is made at once, so that later steps read its result. Paths are as `locate` takes them. */
export interface FileChanges {
  /** Creates or changes a text file, or removes it if `change` returns undefined. False if nothing changed. */
  edit(path: string, change: (file: TextFile | undefined) => string | undefined): boolean;
  /** A file, a link or a whole folder. */
  remove(path: string): void;
  /** Removes it, and returns where a copy is kept. */
  retire(path: string): string;
  createFolder(path: string, files: Package): void;
}

/** A path from the project root, or from the home folder after `~/`. No folder on the way to it may lead elsewhere. */
export function locate(project: Project, path: string): string {
  if (path.startsWith('~/')) return resolve(homedir(), path.slice(2));
  return join(confine(project.root, dirname(path)), basename(path));
}

/** Makes a folder that git passes over, without touching a tracked `.gitignore`. */
export function keepOutOfGit(folder: string): void {
  if (!statOf(join(folder, '.gitignore'))) writeAtomic(join(folder, '.gitignore'), '*\n');
}

/** If `work` throws, every change it made is taken back. */
export function allOrNothing<T>(project: Project, work: (changes: FileChanges) => T): Promise<T> {
  return withCheckoutLock(project, () => {
    const log: Log = { undo: [], discard: [] };
    // The work is short and has no await, so a listener is all it takes for Ctrl+C not to stop it halfway.
    const carryOn = (): void => {};
    for (const signal of INTERRUPTS) process.on(signal, carryOn);
    try {
      const result = work(loggedChanges(project, log));
      for (const path of log.discard) quietly(() => removeWithEmptyFolders(project, path));
      return result;
    } catch (error) {
      for (const undo of log.undo.reverse()) quietly(undo);
      throw error;
    } finally {
      for (const signal of INTERRUPTS) process.off(signal, carryOn);
    }
  });
}

interface Log {
  undo: (() => void)[];
  /** What was moved aside, to be deleted once nothing can fail any more. */
  discard: string[];
}

function loggedChanges(project: Project, log: Log): FileChanges {
  const backups = `${BACKUPS}/${new Date().toISOString().replace(/[:.]/g, '-')}`;
  const willCreate = (target: string): void => void log.undo.push(() => removeWithEmptyFolders(project, target));
  const remove = (path: string): void => {
    const target = locate(project, path);
    if (!lstatSync(target, { throwIfNoEntry: false })) return;
    const aside = hiddenSibling(target, 'old');
    renameSync(target, aside);
    log.undo.push(() => renameSync(aside, target));
    log.discard.push(aside);
  };
  return {
    remove,
    edit(path, change) {
      const target = path.startsWith('~/') ? locate(project, path) : confine(project.root, path);
      const before = readText(target);
      const text = change(before);
      if (text === before?.text) return false;
      if (text === undefined && !lstatSync(target).isSymbolicLink()) {
        remove(path);
        return true;
      }
      if (before) log.undo.push(() => writeAtomic(target, before.bytes));
      else willCreate(realPath(target));
      editText(target, (file) => (file === before ? text : change(file)) ?? '');
      return true;
    },
    retire(path) {
      const kept = `${backups}/${path.replace(/^~/, 'home')}`;
      const copy = locate(project, kept);
      if (!statOf(locate(project, BACKUPS))) willCreate(locate(project, BACKUPS));
      keepOutOfGit(locate(project, BACKUPS));
      willCreate(copy);
      cpSync(locate(project, path), copy, { recursive: true, verbatimSymlinks: true });
      remove(path);
      return kept;
    },
    createFolder(path, files) {
      const target = locate(project, path);
      const staged = hiddenSibling(target, 'new');
      willCreate(staged);
      for (const [name, { bytes, executable }] of files) {
        mkdirSync(dirname(join(staged, name)), { recursive: true });
        writeFileSync(join(staged, name), bytes, { flag: 'wx', mode: executable ? 0o777 : 0o666 });
      }
      renameSync(staged, target);
      willCreate(target);
    },
  };
}

function hiddenSibling(path: string, purpose: string): string {
  return join(dirname(path), `.${basename(path)}.${purpose}-${process.pid}${TEMP_SUFFIX}`);
}

/** `.specify` stays even when empty, since it marks the project. */
function removeWithEmptyFolders(project: Project, path: string): void {
  rmSync(path, { recursive: true, force: true });
  const top = isInside(project.root, path) ? project.root : homedir();
  for (const folder of upward(dirname(path))) {
    if (folder === top || basename(folder) === '.specify' || !quietly(() => rmdirSync(folder))) return;
  }
}

/** For tidying up, where one failure must neither hide the first error nor stop the rest. */
function quietly(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
