import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { connect as connectSocket } from 'node:net';
import { pathToFileURL } from 'node:url';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { ListRootsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LIMITS, serveHttp } from '../../src/server/http/serve.ts';
import { type Folder, makeRepo } from '../support/folder.ts';
import { open, send, startListening } from '../support/listening.ts';

const TOKEN = 'a-token-for-tests';
const HEADERS = {
  authorization: `Bearer ${TOKEN}`,
  accept: 'application/json, text/event-stream',
  'content-type': 'application/json',
};
const INITIALIZE = {
  method: 'initialize',
  params: { protocolVersion: '2025-11-25', capabilities: {}, clientInfo: { name: 'tests', version: '1' } },
};
const FEATURES = {
  'specs/001-cart/spec.md': '# Cart\n',
  'specs/001-cart/tasks.md': '- [ ] T001 Add the cart in src/cart.ts\n- [ ] T002 Show it in src/view.ts\n',
};

const serve = (repo: Folder, ...args: string[]) =>
  startListening(repo, ['serve', '--http', ...args], { SPECYARD_TOKEN: TOKEN });

const message = (content: object, headers = {}) => ({
  method: 'POST',
  headers: { ...HEADERS, ...headers },
  body: JSON.stringify({ jsonrpc: '2.0', id: 1, ...content }),
});
const post = (url: string, content: object, headers = {}) => send(url, message(content, headers));
const statusWith = async (url: string, headers: object) => (await post(url, INITIALIZE, headers)).status;
const newSession = async (url: string) => ({
  'mcp-session-id': (await post(url, INITIALIZE)).headers['mcp-session-id'],
});
const ping = async (url: string, session: object) => (await post(url, { method: 'ping' }, session)).status;
const listenTo = (url: string, session: object) => open(url, { headers: { ...HEADERS, ...session } });
const toolCall = (name: string, input: object) => ({ method: 'tools/call', params: { name, arguments: input } });

async function connectClient(url: string, roots?: string[]) {
  const client = new Client({ name: 'tests', version: '1' }, { capabilities: roots ? { roots: {} } : {} });
  if (roots) {
    client.setRequestHandler(ListRootsRequestSchema, () => ({
      roots: roots.map((root) => ({ uri: pathToFileURL(root).href })),
    }));
  }
  onTestFinished(() => client.close());
  const requestInit = { headers: { authorization: HEADERS.authorization } };
  await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));
  return client;
}

describe('access', () => {
  test('without the token nothing is served, and a given token is never printed', async () => {
    const { url, output } = await serve(makeRepo());
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/mcp$/);
    expect(await statusWith(url, {})).toBe(200);
    for (const authorization of ['', 'Bearer', 'Bearer wrong', `Bearer ${TOKEN}x`, `Basic ${TOKEN}`, TOKEN]) {
      expect(await statusWith(url, { authorization }), authorization).toBe(401);
    }
    const session = await newSession(url);
    for (const method of ['GET', 'DELETE']) {
      const refused = await send(url, { method, headers: session });
      expect(refused).toMatchObject({ status: 401, headers: { 'www-authenticate': 'Bearer realm="specyard"' } });
    }
    expect(output()).not.toContain(TOKEN);
  });

  test('with no token set, one is made and printed once', async () => {
    const { url, output } = await startListening(makeRepo(), ['serve', '--http'], { SPECYARD_TOKEN: '' });
    const token = /Token: (\S{43})\n/.exec(output())[1];
    expect(await statusWith(url, { authorization: 'Bearer ' })).toBe(401);
    expect(await statusWith(url, { authorization: `bearer ${token}` })).toBe(200);
    expect(output().split(token)).toHaveLength(2);
  });

  test('a foreign Host or Origin is refused, even with the token', async () => {
    const { url } = await serve(makeRepo(), '--allow-host', 'Build.example');
    const { host, port } = new URL(url);
    for (const name of ['other.example', 'localhost.example', '127.0.0.1.example', 'localhost@other.example']) {
      expect(await statusWith(url, { host: `${name}:${port}` }), name).toBe(403);
    }
    for (const origin of ['https://other.example', 'null', 'http://127.0.0.1:1', `http://${host}.example`]) {
      expect(await statusWith(url, { origin }), origin).toBe(403);
    }
    for (const own of [host, 'localhost:9000', `[::1]:${port}`, 'build.example']) {
      expect(await statusWith(url, { host: own, origin: `http://${own}` }), own).toBe(200);
    }
  });

  test('the roots that a client names open nothing', async () => {
    const [repo, other] = [makeRepo(FEATURES), makeRepo({ 'specs/001-payroll/spec.md': '# Payroll\n' })];
    const client = await connectClient((await serve(repo)).url, [other.dir]);
    const status = (input: object) => client.callTool({ name: 'status', arguments: input });
    expect((await status({})).structuredContent.feature.name).toBe('001-cart');
    expect((await status({ dir: other.dir })).content[0].text).toMatch(/^outside_root:/);
    expect((await status({ dir: repo.worktree('side').dir })).isError).toBeFalsy();
  });

  test('the project’s hooks do not inherit the token', async () => {
    const repo = makeRepo().write({ 'cart.ts': '', '.git/hooks/pre-commit': '#!/bin/sh\nenv > seen\n' });
    chmodSync(repo.path('.git/hooks/pre-commit'), 0o755);
    const client = await connectClient((await serve(repo)).url);
    await client.callTool({ name: 'git_commit', arguments: { type: 'feat', description: 'add a cart', all: true } });
    expect(repo.read('seen')).toContain('PATH=');
    expect(repo.read('seen')).not.toContain(TOKEN);
  });
});

test('two clients share a server, each in a session of its own', async () => {
  const { url } = await serve(makeRepo({ ...FEATURES, 'specs/002-tags/spec.md': '# Tags\n' }), '--tools', 'spec');
  const clients = await Promise.all([connectClient(url), connectClient(url)]);
  await clients[0].callTool({ name: 'feature_select', arguments: { feature: '001' } });
  await clients[1].callTool({ name: 'feature_select', arguments: { feature: '002' } });
  const statuses = await Promise.all(clients.map((client) => client.callTool({ name: 'status', arguments: {} })));
  expect(statuses.map(({ structuredContent }) => structuredContent.feature.name)).toEqual(['001-cart', '002-tags']);
  expect((await clients[0].listTools()).tools.map(({ name }) => name)).not.toContain('git_status');
});

test('bad requests get a status that says why, and the server goes on', async () => {
  const { url } = await serve(makeRepo());
  const session = await newSession(url);
  const oversized = { ...HEADERS, ...session, 'content-length': LIMITS.bodyBytes + 1 };
  expect((await open(url, { method: 'POST', headers: oversized })).statusCode).toBe(413);
  expect((await send(url, { ...message({}), body: '{"jsonrpc":' })).status).toBe(400);
  expect((await send(url, { method: 'PUT', headers: HEADERS })).status).toBe(405);
  expect((await post(url.replace('/mcp', '/other'), INITIALIZE)).status).toBe(404);
  expect(await ping(url, {})).toBe(400);
  expect(await ping(url, { 'mcp-session-id': 'made-up' })).toBe(404);
  expect(await ping(url, session)).toBe(200);
  expect((await send(url, { method: 'DELETE', headers: { ...HEADERS, ...session } })).status).toBe(200);
  expect(await ping(url, session)).toBe(404);
});

test('wrong use and a port in use are explained', async () => {
  const repo = makeRepo();
  const { port } = new URL((await serve(repo)).url);
  const refusal = (status: number, text: RegExp) => ({ status, stderr: expect.stringMatching(text) });
  expect(repo.cli(['serve', '--http', '--port', port])).toMatchObject(refusal(1, /^port_in_use: .*--port/));
  expect(repo.cli(['serve', '--http', '--port', '70000'])).toMatchObject(refusal(2, /is no port/));
  expect(repo.cli(['serve', '--http', '--host', ''])).toMatchObject(refusal(2, /--host is empty/));
  expect(repo.cli(['serve', '--port', '0'])).toMatchObject(refusal(2, /belongs to --http/));
  expect(repo.cli(['serve', '--http'], { env: { SPECYARD_TOKEN: 'two words' } })).toMatchObject(refusal(2, /header/));
});

test.each(['SIGINT', 'SIGTERM'] as const)(
  '%s lets a call finish, ends the streams and exits with 0',
  async (signal) => {
    const { url, stop } = await serve(makeRepo(FEATURES));
    const session = await newSession(url);
    const notices = (await listenTo(url, session)).resume();
    const ended = once(notices, 'end');
    await post(url, toolCall('task_claim', { agent: 'first' }), session);
    const waiting = await open(url, message(toolCall('task_claim', { agent: 'second', waitSeconds: 1 }), session));

    const exited = stop(signal);
    expect(String(Buffer.concat(await waiting.toArray()))).toContain('"outcome":"waiting"');
    await ended;
    expect(await exited).toBe(0);
  },
);

describe('limits', () => {
  async function serveWithin(limits: Partial<typeof LIMITS>) {
    const address = { host: '127.0.0.1', port: 0 };
    const options = { fixedRoots: [makeRepo().dir] };
    const listener = await serveHttp(options, address, { token: TOKEN, allowedHosts: [] }, { ...LIMITS, ...limits });
    onTestFinished(() => listener.close());
    return listener.url;
  }

  async function silentConnection(url: string) {
    const socket = connectSocket(Number(new URL(url).port), '127.0.0.1').resume();
    await once(socket, 'connect');
    return socket;
  }

  test('a body of unstated length is cut off at the limit', async () => {
    const url = await serveWithin({ bodyBytes: 1000 });
    const padded = { ...INITIALIZE, padding: 'x'.repeat(1000) };
    expect((await post(url, padded, { 'transfer-encoding': 'chunked' })).status).toBe(413);
  });

  test('the longest idle session gives way to a new one, and one in use never does', async () => {
    const url = await serveWithin({ sessions: 2 });
    const [first, second] = [await newSession(url), await newSession(url)];
    await ping(url, first);
    const third = await newSession(url);
    expect(await ping(url, second)).toBe(404);

    await Promise.all([listenTo(url, first), listenTo(url, third)]);
    expect(await post(url, INITIALIZE)).toMatchObject({ status: 503, headers: { 'retry-after': '5' } });
    expect([await ping(url, first), await ping(url, third)]).toEqual([200, 200]);
  });

  test('a session ends when idle, and lasts while its client listens', async () => {
    const url = await serveWithin({ idleSessionMs: 1500 });
    const listening = await newSession(url);
    await listenTo(url, listening);
    const idle = await newSession(url);
    // Each look is itself a sign of life, so the looks lie further apart than the limit.
    await expect.poll(() => ping(url, idle), { interval: 2000, timeout: 60_000 }).toBe(404);
    expect(await ping(url, listening)).toBe(200);
  });

  test('a connection past the limit is dropped, until another has closed', async () => {
    const url = await serveWithin({ connections: 1 });
    const taken = await silentConnection(url);
    await expect(post(url, INITIALIZE)).rejects.toThrow();
    taken.destroy();
    await expect.poll(() => statusWith(url, {}), { timeout: 60_000 }).toBe(200);
  });

  test('a connection that says nothing, or never finishes its headers, is closed', async () => {
    const url = await serveWithin({ idleConnectionMs: 200 });
    const sockets = [await silentConnection(url), await silentConnection(url)];
    sockets[1].write('POST /mcp HTTP/1.1\r\n');
    await expect.poll(() => sockets.map(({ closed }) => closed), { timeout: 60_000 }).toEqual([true, true]);
  });
});
