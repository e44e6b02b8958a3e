import { randomBytes } from 'node:crypto';
import { isLoopback } from '../project/listener.ts';
import { lines } from '../project/wording.ts';
import { serveHttp } from '../server/http/serve.ts';
import type { ServerOptions } from '../server/options.ts';
import { commandProject, terminalRoots, wrongUse } from './define.ts';
import { parsePort, serveUntilStopped } from './listening.ts';

interface HttpFlags {
  port: string;
  host: string;
  allowHost?: string;
}

export async function serveOverHttp(options: ServerOptions, { port, host, allowHost = '' }: HttpFlags): Promise<void> {
  // Node takes an empty host, as from an unset shell variable, for every interface.
  if (host.trim() === '') throw wrongUse('--host is empty. Name an address, or leave it out to stay on loopback.');
  const address = { host: host.replace(/^\[(.*)\]$/, '$1'), port: parsePort(port) };
  const allowedHosts = [address.host, ...allowHost.split(',').map((name) => name.trim())];
  const givenToken = takeToken();
  const token = givenToken ?? randomBytes(32).toString('base64url');
  const { root } = commandProject(options);

  // A client's roots are paths on its own machine, and must not widen what it may open on this one.
  const confined = { ...options, fixedRoots: terminalRoots(options) };
  const listener = await serveHttp(confined, address, { token, allowedHosts });
  const stopped = serveUntilStopped(listener);
  console.error(
    lines(
      `Serving ${root} at ${listener.url}`,
      !givenToken && `Token: ${token}\nIt is shown only now. Set SPECYARD_TOKEN to keep one across restarts.`,
      !isLoopback(host) && `Listening on ${host} without encryption. Use a TLS proxy or a tunnel on an open network.`,
    ),
  );
  await stopped;
}

/** Removes it from the environment, which git hooks and check commands inherit. */
function takeToken(): string | undefined {
  const token = process.env.SPECYARD_TOKEN?.trim();
  delete process.env.SPECYARD_TOKEN;
  if (!token || /^[!-~]+$/.test(token)) return token || undefined;
  throw wrongUse('SPECYARD_TOKEN cannot be sent in a header. Use ASCII letters, digits and signs, without spaces.');
}
