// Claims per second and the slowest claim on each store: node bench/stores.js [--seconds 6] [--servers 32] [--only postgres:256]
// Agents do nothing but claim and release, through MCP, so this is the ceiling that coordination sets.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import pg from 'pg';
import { postgresPrograms, startCluster } from '../scripts/postgres-cluster.js';

const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));
const AGENTS = { local: [2, 8, 32], remote: [2, 8, 32], postgres: [2, 8, 32, 256] };
const TASKS = 300;
const PATIENT = { timeout: 300_000 };

const { values: options } = parseArgs({
  options: {
    seconds: { type: 'string', default: '6' },
    servers: { type: 'string', default: '32' },
    only: { type: 'string' },
    json: { type: 'boolean' },
  },
});
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'specyard-bench-')));
const cluster = postgresPrograms() && (await startCluster());
const env = { PATH: process.env.PATH, HOME: scratch, ...(cluster && { SPECYARD_DATABASE_URL: cluster.url }) };
const cleanUp = () => {
  cluster?.remove();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
};
process.on('exit', cleanUp).on('SIGINT', () => process.exit(130));
if (!cluster) console.error('PostgreSQL is not installed, so its store is left out.');

const rows = [];
for (const [store, counts] of Object.entries(AGENTS)) {
  for (const agents of store === 'postgres' && !cluster ? [] : counts) {
    if (options.only && !options.only.split(',').some((only) => [store, `${store}:${agents}`].includes(only))) continue;
    rows.push(await measure(store, agents));
    console.error(JSON.stringify(rows.at(-1)));
  }
}
const machine = `${availableParallelism()} cores (${cpus()[0]?.model.trim()}), Node ${process.version}`;
console.log(options.json ? JSON.stringify({ machine, rows }, null, 2) : `${machine}\n\n${markdown(rows)}`);
if (rows.some((row) => row.errors > 0)) process.exitCode = 1;

async function measure(store, agents) {
  // Past this many Node processes, a small machine measures its own scheduler, so further agents share them.
  const servers = Math.min(agents, Number(options.servers));
  const clients = await startServers(makeCheckouts(store, servers));
  const tally = { times: [], errors: 0, connections: 0, running: true };
  const watching = store === 'postgres' && watchConnections(tally);
  const start = performance.now();
  const until = start + Number(options.seconds) * 1000;
  await Promise.all(Array.from({ length: agents }, (_, n) => work(clients[n % servers], `agent-${n}`, until, tally)));
  const seconds = (performance.now() - start) / 1000;
  tally.running = false;
  await Promise.all([watching, ...clients.map((client) => client.close())]);
  const times = tally.times.sort((a, b) => a - b);
  return {
    store,
    agents,
    servers,
    claims: times.length,
    claimsPerSecond: Number((times.length / seconds).toFixed(1)),
    medianMs: Math.round(times[times.length >> 1]),
    slowestMs: Math.round(times.at(-1)),
    mostConnections: watching ? tally.connections : undefined,
    errors: tally.errors,
  };
}

/** A round that has begun is finished and counted, so the slowest claim is never cut off. */
async function work(client, agent, until, tally) {
  while (performance.now() < until) {
    try {
      const start = performance.now();
      const { task } = await call(client, 'task_claim', { agent });
      tally.times.push(performance.now() - start);
      await call(client, 'task_update', { action: 'release', task: task.id, agent });
    } catch (error) {
      if (tally.errors++ === 0) console.error(error.message);
    }
  }
}

async function call(client, name, input) {
  const result = await client.callTool({ name, arguments: input }, undefined, PATIENT);
  if (result.isError) throw new Error(result.content[0].text);
  return result.structuredContent;
}

/** With the local store all work in one checkout. With a shared one, each has a clone of a bare repository on disk. */
function makeCheckouts(store, count) {
  const folder = mkdtempSync(join(scratch, `${store}-`));
  const identity = ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.com'];
  const git = (cwd, ...args) => execFileSync('git', [...identity, ...args], { cwd, env, stdio: 'pipe' });
  const first = join(folder, 'first');
  const tasks = Array.from({ length: TASKS }, (_, n) => `- [ ] T${1001 + n} [P] Write src/part-${n}.ts\n`);
  const files = {
    'specs/001-parts/tasks.md': tasks.join(''),
    '.specify/specyard.json': JSON.stringify({ claims: { store, project: folder } }),
  };
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(first, name)), { recursive: true });
    writeFileSync(join(first, name), text);
  }
  git(first, 'init', '-b', 'main');
  git(first, 'add', '-A');
  git(first, 'commit', '-m', 'Start');
  git(folder, 'clone', '--bare', first, 'origin.git');
  return Array.from({ length: count }, (_, n) => {
    if (store === 'local') return first;
    git(folder, 'clone', '--template=', 'origin.git', `clone-${n}`);
    return join(folder, `clone-${n}`);
  });
}

/** Each claims once, so that loading the tools and the store's driver is not timed. */
async function startServers(checkouts) {
  const waiting = [...checkouts];
  const clients = [];
  const startNext = async () => {
    for (let cwd = waiting.pop(); cwd; cwd = waiting.pop()) {
      const client = new Client({ name: 'bench', version: '1.0.0' });
      await client.connect(new StdioClientTransport({ command: process.execPath, args: [CLI], cwd, env }), PATIENT);
      const agent = `agent-${clients.push(client) - 1}`;
      const { task } = await call(client, 'task_claim', { agent });
      await call(client, 'task_update', { action: 'release', task: task.id, agent });
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() + 1 }, startNext));
  return clients;
}

async function watchConnections(tally) {
  const database = new pg.Client(cluster.url);
  await database.connect();
  while (tally.running) {
    const { rows } = await database.query("SELECT count(*) FROM pg_stat_activity WHERE application_name = 'specyard'");
    tally.connections = Math.max(tally.connections, Number(rows[0].count));
    await sleep(100);
  }
  await database.end();
}

function markdown(results) {
  const columns = {
    store: 'Store',
    agents: 'Agents',
    servers: 'Server processes',
    claims: 'Claims',
    claimsPerSecond: 'Claims per second',
    medianMs: 'Median claim (ms)',
    slowestMs: 'Slowest claim (ms)',
    mostConnections: 'Most connections',
    errors: 'Errors',
  };
  const line = (cell) => `| ${Object.keys(columns).map(cell).join(' | ')} |`;
  return [line((key) => columns[key]), line(() => '---'), ...results.map((row) => line((key) => row[key] ?? ''))].join(
    '\n',
  );
}
