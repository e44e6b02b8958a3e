import { createHash } from 'node:crypto';
import { formatError } from '../project/errors.ts';

/** Whatever is slow to look at is looked at less often, so that watching takes at most this share of the time. */
const BUSY_SHARE = 0.05;
const LONGEST_PAUSE_MS = 10_000;

export interface Watches {
  /** Resolves once the present state is known. A second watch of the same name replaces the first. */
  start(name: string, everyMs: number, look: () => unknown, onChange: () => Promise<void>): Promise<void>;
  has(name: string): boolean;
  stop(name: string): void;
  stopAll(): void;
}

/**
 * Tells of changes by looking again, which costs a `stat` per unchanged file. Unlike `fs.watch`, that also sees
 * folders that do not exist yet, files replaced by a rename, network drives, and claims in a shared store.
 */
export function createWatches(): Watches {
  const active = new Map<string, { timer?: NodeJS.Timeout }>();
  const stop = (name: string): void => {
    clearTimeout(active.get(name)?.timer);
    active.delete(name);
  };
  return {
    async start(name, everyMs, look, onChange) {
      stop(name);
      const watch: { timer?: NodeJS.Timeout } = {};
      active.set(name, watch);
      const check = async (before?: string): Promise<void> => {
        const start = performance.now();
        const state = await fingerprint(look);
        if (active.get(name) !== watch) return;
        // The first look also pays for loading code and filling caches.
        const cost = before === undefined ? 0 : performance.now() - start;
        const pause = Math.min(Math.max(everyMs, cost / BUSY_SHARE), LONGEST_PAUSE_MS);
        watch.timer = setTimeout(check, pause, state).unref();
        if (before !== undefined && state !== before) await onChange().catch(() => stop(name));
      };
      await check();
    },
    has: (name) => active.has(name),
    stop,
    stopAll: () => [...active.keys()].forEach(stop),
  };
}

/** Becoming unreadable is a change too. */
async function fingerprint(look: () => unknown): Promise<string> {
  const state = await (async () => JSON.stringify(await look()))().catch(formatError);
  return createHash('sha1').update(state).digest('base64');
}
