import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { onTestFinished } from 'vitest';

/** Resolves to the server's URL. It stops when the test ends. */
export async function listenOnLoopback(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/** A git remote that is of no use, with a password in its URL, and a count of the requests that reached it. */
export async function brokenRemote(behaviour: 'hangs-up' | 'hangs' | 'wants-password') {
  const remote = { url: '', requests: 0 };
  const server = createServer((request, response) => {
    remote.requests++;
    if (behaviour === 'hangs-up') request.socket.destroy();
    if (behaviour === 'wants-password') response.writeHead(401, { 'www-authenticate': 'Basic realm="git"' }).end();
  });
  remote.url = `${(await listenOnLoopback(server)).replace('//', '//dev:s3cret@')}/acme/shop.git`;
  return remote;
}
