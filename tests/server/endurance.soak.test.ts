import { expect, test } from 'vitest';
import { connect } from '../support/client.ts';
import { makeRepo } from '../support/folder.ts';
import { plannedFeature, SPEC } from '../support/sample-feature.ts';

const CALLS = process.env.SPECYARD_TEST_LONG ? 10_000 : 400;

// Runs inside the server, and reports on it when signalled.
const PROBE = `import { renameSync, writeFileSync } from 'node:fs';
import { createHook } from 'node:async_hooks';
const live = new Set();
createHook({ init: (id, type) => /^(Timeout|FSEVENTWRAP|STATWATCHER|PROCESSWRAP|PIPEWRAP)$/.test(type) && live.add(id), destroy: (id) => live.delete(id) }).enable();
process.on('SIGUSR2', () => {
  gc();
  setTimeout(() => {
    gc();
    const { heapUsed, external } = process.memoryUsage();
    writeFileSync('.git/probe.tmp', JSON.stringify({ megabytes: (heapUsed + external) / 1e6, handles: live.size }));
    renameSync('.git/probe.tmp', '.git/probe.json');
  }, 200);
});`;

test(`${CALLS} mixed calls leave memory, timers, watchers and child processes flat`, async () => {
  const repo = makeRepo(plannedFeature()).write({ '.git/probe.mjs': PROBE });
  const client = await connect(repo, { env: { NODE_OPTIONS: `--expose-gc --import=${repo.path('.git/probe.mjs')}` } });
  const uri = 'spec://features/001-albums/spec.md';
  const calls = [
    () => client.call('status'),
    () => client.mcp.subscribeResource({ uri }),
    () => client.call('task_claim', { agent: 'a' }),
    () => client.call('task_complete', { task: 'T001', agent: 'a' }),
    () => client.call('task_update', { action: 'reopen', task: 'T001' }),
    (round) =>
      repo.write({ 'specs/001-albums/spec.md': `${SPEC}${`- Round ${round}.\n`.repeat(50)}` }) &&
      client.call('analyze'),
    () => client.call('git_status'),
    () => client.prompt('plan'),
    () => client.error('doc_read', { doc: 'fix' }),
    () => client.mcp.unsubscribeResource({ uri }),
  ];
  let round = 0;
  const measureAfter = async (count) => {
    for (const end = round + count / calls.length; round < end; round++) for (const call of calls) await call(round);
    repo.write({ '.git/probe.json': '' });
    process.kill(client.pid, 'SIGUSR2');
    await expect.poll(() => repo.read('.git/probe.json'), { timeout: 60_000 }).not.toBe('');
    return JSON.parse(repo.read('.git/probe.json'));
  };
  const warm = await measureAfter(CALLS / 4);
  const atEnd = await measureAfter(CALLS - CALLS / 4);
  if (process.env.SPECYARD_TEST_LONG) console.log({ warm, atEnd });
  expect(atEnd.megabytes).toBeLessThan(warm.megabytes + 5);
  expect(atEnd.handles).toBeLessThanOrEqual(warm.handles);
});
