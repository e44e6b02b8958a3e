import { type Stats, statSync } from 'node:fs';
import { hasCode } from './errors.ts';

/** Longer than the coarsest timestamp step of a file system in use (FAT has two seconds). */
const SETTLE_MS = 2500;
const MAX_ENTRIES = 4096;
const MAX_BYTES = 24 * 1024 * 1024;

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (hasCode(error, 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG')) return undefined;
    throw error;
  }
}

/**
 * Remembers what `load` made of a path. Timestamps are trusted only if they were already old at the time of
 * loading: a second edit within the same clock tick would leave them unchanged. Until then `load` runs again,
 * and may return `previous` when the content proves the same.
 */
export function cachedByStat<T>(
  load: (path: string, stats: Stats, previous?: T) => T,
): (path: string) => T | undefined {
  const entries = new Map<string, { stats: Stats; settled: boolean; value: T }>();
  let bytes = 0;
  const forget = (path: string): void => {
    bytes -= entries.get(path)?.stats.size ?? 0;
    entries.delete(path);
  };
  return (path) => {
    const now = Date.now();
    const stats = statOf(path);
    const known = entries.get(path);
    if (stats && known?.settled && isSameVersion(known.stats, stats)) return known.value;
    forget(path);
    if (!stats) return undefined;
    const value = load(path, stats, known?.value);
    for (const oldest of entries.keys()) {
      if (entries.size < MAX_ENTRIES && bytes + stats.size <= MAX_BYTES) break;
      forget(oldest);
    }
    entries.set(path, { stats, settled: now - Math.max(stats.mtimeMs, stats.ctimeMs) > SETTLE_MS, value });
    bytes += stats.size;
    return value;
  };
}

function isSameVersion(a: Stats, b: Stats): boolean {
  return a.ino === b.ino && a.size === b.size && a.mtimeMs === b.mtimeMs && a.ctimeMs === b.ctimeMs;
}

/** Computes once per object. `readText` returns the same object for the same bytes, so this caches by content. */
export function memoized<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as V;
  };
}
