import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const DEBIAN_VERSIONS = '/usr/lib/postgresql';

/** The folder of PostgreSQL's server programs, if they are installed. */
export function postgresPrograms() {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS).sort((a, b) => b - a) : [];
  const folders = [...versions.map((each) => join(DEBIAN_VERSIONS, each, 'bin')), ...process.env.PATH.split(delimiter)];
  return folders.find((folder) => existsSync(join(folder, 'initdb')));
}

/** A new PostgreSQL server with default settings, in a temporary folder and on a free loopback port. */
export async function startCluster() {
  const programs = postgresPrograms();
  if (!programs) throw new Error('PostgreSQL’s server programs were not found. On Debian: apt-get install postgresql');
  const folder = mkdtempSync(join(tmpdir(), 'specyard-postgres-'));
  const data = join(folder, 'data');
  const password = randomBytes(12).toString('hex');
  const port = await freePort();
  // PostgreSQL refuses to run as root.
  const owner = process.getuid?.() === 0 ? { uid: idOfNobody('-u'), gid: idOfNobody('-g') } : undefined;
  const run = (program, ...args) =>
    execFileSync(join(programs, program), ['-D', data, ...args], { ...owner, cwd: folder, stdio: 'pipe' });
  const options = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''`;
  const cluster = {
    url: `postgres://postgres:${password}@127.0.0.1:${port}/postgres`,
    start: () => void run('pg_ctl', 'start', '--wait', '--log', join(folder, 'log'), '-o', options),
    /** As in a crash: nothing is flushed, and the next start has to recover. */
    stop: () => void run('pg_ctl', 'stop', '--wait', '--mode', 'immediate'),
    remove() {
      if (existsSync(join(data, 'postmaster.pid'))) cluster.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  try {
    writeFileSync(join(folder, 'password'), password, { mode: 0o644 });
    if (owner) chownSync(folder, owner.uid, owner.gid);
    const access = ['--username=postgres', '--auth=scram-sha-256', '--pwfile=password'];
    run('initdb', ...access, '--encoding=UTF8', '--no-locale', '--no-sync');
    cluster.start();
    return cluster;
  } catch (error) {
    cluster.remove();
    throw error;
  }
}

function idOfNobody(flag) {
  return Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
