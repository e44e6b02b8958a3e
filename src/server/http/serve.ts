import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatError } from '../../project/errors.ts';
import { MAX_DOCUMENT_BYTES } from '../../project/limits.ts';
import { type Address, type Listener, listen } from '../../project/listener.ts';
import type { ServerOptions } from '../options.ts';
import { type Access, ENDPOINT, REFUSALS, refusalOf, refuse } from './refusals.ts';
import { createSessions } from './sessions.ts';

export const LIMITS = {
  // The largest document, with room for JSON's escapes.
  bodyBytes: 2 * MAX_DOCUMENT_BYTES,
  connections: 1024,
  idleConnectionMs: 20_000,
  sessions: 256,
  idleSessionMs: 60 * 60_000,
  /** How long calls under way may go on once the server is told to stop. */
  shutdownMs: 5000,
};

export async function serveHttp(
  options: ServerOptions,
  address: Address,
  access: Access,
  limits = LIMITS,
): Promise<Listener> {
  const sessions = createSessions(options, limits);
  const calls = new Set<Promise<unknown>>();
  const track = (response: ServerResponse): void => {
    const call = new Promise((resolve) => response.once('close', resolve));
    calls.add(call);
    void call.then(() => calls.delete(call));
  };

  const { server, origin } = await listen(address, limits, (request, response) => {
    const refusal = refusalOf(request, access) ?? (server.listening ? undefined : REFUSALS.stopping);
    if (refusal) return refuse(response, refusal);
    // A GET is a stream of notices that never ends by itself, so shutting down does not wait for it.
    if (request.method === 'POST') track(response);
    sessions.answer(request, response).catch((error) => {
      console.error(formatError(error));
      response.destroy();
    });
  });

  return {
    url: origin + ENDPOINT,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      await Promise.race([Promise.all(calls), sleep(limits.shutdownMs, undefined, { ref: false })]);
      await sessions.close();
      server.closeAllConnections();
      await closed;
    },
  };
}
