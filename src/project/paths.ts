import { lstatSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { hasCode, SpecyardError } from './errors.ts';

const MAX_PATH_LENGTH = 4096;

/** Resolves symlinks as far as the path exists, dangling ones too: a write would follow them. */
export function realPath(path: string): string {
  if (path.length > MAX_PATH_LENGTH)
    throw new SpecyardError('bad_path', `The path is over ${MAX_PATH_LENGTH} characters long. Use a shorter one.`);
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (!hasCode(error, 'ENOENT', 'ENOTDIR') || dirname(path) === path) throw error;
    const parent = realPath(dirname(path));
    const here = join(parent, basename(path));
    const isLink = hasCode(error, 'ENOENT') && lstatSync(here, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? realPath(resolve(parent, readlinkSync(here))) : here;
  }
}

export function isInside(folder: string, path: string): boolean {
  if (path === folder) return true;
  const route = relative(folder, path);
  return route !== '..' && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** The absolute form of `path`, which must stay inside `folder` (a real path), through `..` and symlinks alike. */
export function confine(folder: string, path: string): string {
  if (path.includes('\0')) throw new SpecyardError('bad_path', 'The path holds a NUL character. Remove it.');
  const absolute = resolve(folder, path.replaceAll('\\', '/'));
  if (isInside(folder, realPath(absolute))) return absolute;
  throw new SpecyardError('outside_root', `"${path}" leads outside ${folder}. Use a path inside it.`);
}

/** With forward slashes on every system, as in documents and in git. */
export function relativePath(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/');
}

/** `start`, then each folder above it. */
export function* upward(start: string): Generator<string> {
  for (let folder = start; ; folder = dirname(folder)) {
    yield folder;
    if (dirname(folder) === folder) return;
  }
}
