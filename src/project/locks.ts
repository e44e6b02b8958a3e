import { AsyncLocalStorage } from 'node:async_hooks';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { SpecyardError } from './errors.ts';
import { tryLock } from './file-lock.ts';
import type { Project } from './project.ts';
import { prepareStateDir } from './state.ts';

const DEFAULT_WAIT_MS = 120_000;
const MAX_POLL_MS = 40;
const PROGRESS_EVERY_MS = 3000;

const heldLocks = new AsyncLocalStorage<readonly string[]>();

/**
 * Runs `work` while no other call, in any process or worktree of the repository, holds the lock of this name.
 * `work` may take the same lock again. To rule out deadlock, nest in this order only: landing, a checkout, the rest.
 */
export async function withLock<T>(
  project: Project,
  name: string,
  work: () => T | Promise<T>,
  waitMs = DEFAULT_WAIT_MS,
): Promise<T> {
  const path = join(prepareStateDir(project), 'locks', encodeURIComponent(name));
  const held = heldLocks.getStore() ?? [];
  if (held.includes(path)) return work();
  const release = await acquire(project, name, path, waitMs);
  try {
    return await heldLocks.run([...held, path], work);
  } finally {
    release();
  }
}

/** Changes to one checkout's files, index and HEAD take turns. */
export function withCheckoutLock<T>(project: Project, work: () => T | Promise<T>): Promise<T> {
  const { repo } = project;
  const worktree = repo && repo.gitDir !== repo.commonDir ? `-${repo.gitDir.split(/[\\/]/).at(-1)}` : '';
  return withLock(project, `checkout${worktree}`, work);
}

async function acquire({ caller }: Project, name: string, path: string, waitMs: number): Promise<() => void> {
  const start = Date.now();
  let reported = start;
  for (let pause = 2; ; pause = Math.min(pause * 1.5, MAX_POLL_MS)) {
    const release = tryLock(path);
    if (release) return release;
    const now = Date.now();
    if (now - start > waitMs) {
      const seconds = Math.round(waitMs / 1000);
      throw new SpecyardError('busy', `Other calls have held the "${name}" lock for ${seconds} s. Try again shortly.`);
    }
    if (now - reported > PROGRESS_EVERY_MS) {
      reported = now;
      caller.progress(`Waiting for the "${name}" lock`);
    }
    await sleep(pause * (0.5 + Math.random()), undefined, { signal: caller.signal });
  }
}
