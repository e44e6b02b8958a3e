import { type Dirent, readdirSync } from 'node:fs';
import { hasCode } from './errors.ts';
import { cachedByStat } from './file-cache.ts';

const cachedEntries = cachedByStat<readonly Dirent[]>((path, stats) =>
  stats.isDirectory() ? readdirSync(path, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1)) : [],
);

/** The folder's entries by name; none if it is absent. */
export function listFolder(path: string): readonly Dirent[] {
  try {
    return cachedEntries(path) ?? [];
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return [];
    throw error;
  }
}

/** The entry's name as it is on disk, in whatever letter case. An exact match wins. */
export function findEntry(folder: string, name: string): string | undefined {
  const entries = listFolder(folder);
  const lower = name.toLowerCase();
  return (entries.find((entry) => entry.name === name) ?? entries.find((entry) => entry.name.toLowerCase() === lower))
    ?.name;
}
