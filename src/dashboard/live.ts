import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { silentCaller } from '../project/caller.ts';
import { formatError } from '../project/errors.ts';
import { openProject } from '../project/project.ts';
import { asksRemote, READERS } from './views/index.ts';
import type { Outcome, Subject, ViewName } from './views/shapes.ts';

/** The pause between two readings of a view grows with what a reading costs, within these bounds. */
const MIN_PAUSE_MS = 250;
const MAX_PAUSE_MS = 500;
const PAUSE_PER_COST = 4;
/** A git host limits how often it may be asked. */
const REMOTE_PAUSE_MS = 3000;

/**
 * Reads each view again and again while the page listens, and sends it whenever it differs.
 * File watchers would miss a shared claim store, a network drive and a worktree made later; the readers' caches
 * keep a reading that finds no change cheap.
 */
export function streamViews(response: ServerResponse, root: string, names: ViewName[], subject: Subject): void {
  const listening = new AbortController();
  const caller = { ...silentCaller(), signal: listening.signal };
  response.once('close', () => listening.abort());
  response.writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders();

  const read = async (name: ViewName): Promise<{ outcome: Outcome<unknown>; remote: boolean }> => {
    let remote = false;
    try {
      // Opened anew each time, so that a changed setting or a new repository is noticed.
      const project = openProject(root, caller);
      remote = asksRemote(name, project);
      return { outcome: { data: await READERS[name](project, subject) }, remote };
    } catch (error) {
      return { outcome: { problem: formatError(error) }, remote };
    }
  };

  const follow = async (name: ViewName): Promise<void> => {
    let sent: string | undefined;
    while (!listening.signal.aborted) {
      const started = performance.now();
      const { outcome, remote } = await read(name);
      const json = JSON.stringify(outcome);
      // A page that has not yet taken the last message is sent no other.
      if (json !== sent && !response.writableNeedDrain) {
        response.write(`event: ${name}\ndata: ${json}\n\n`);
        sent = json;
      }
      const pause = Math.min(Math.max((performance.now() - started) * PAUSE_PER_COST, MIN_PAUSE_MS), MAX_PAUSE_MS);
      await sleep(remote && json === sent ? REMOTE_PAUSE_MS : pause, undefined, { ref: false });
    }
  };
  for (const name of names) follow(name).catch(() => response.destroy());
}
