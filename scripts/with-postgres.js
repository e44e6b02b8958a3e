// Runs a command beside a throwaway PostgreSQL server: node scripts/with-postgres.js npm test
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startCluster } from './postgres-cluster.js';

const [command, ...args] = process.argv.slice(2);
const cluster = await startCluster();
try {
  const child = spawn(command, args, {
    stdio: 'inherit',
    env: { ...process.env, SPECYARD_TEST_DATABASE_URL: cluster.url },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, 'exit');
  process.exitCode = code ?? 1;
} finally {
  cluster.remove();
}
