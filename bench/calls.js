import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { specyard } from './contenders.js';
import { featureFiles, git, numbers, repository, writeFiles } from './fixtures.js';
import { printTable, printTarget } from './report.js';
import { openSession } from './session.js';
import { interleaved, mapValues, timed } from './timing.js';

const taskKeepers = (peers) => Object.entries({ Specyard: specyard, ...peers }).filter(([, server]) => server.take);

export async function tasks(peers) {
  const running = {};
  for (const [name, server] of taskKeepers(peers)) {
    const dir = repository((folder) => server.fill(folder, 1000));
    const session = await openSession(server.launch(dir));
    const listed = await server.listAll(session, dir);
    if (listed !== 1000) throw new Error(`${name} listed ${listed} tasks`);
    running[name] = { server, session, dir };
  }
  const measure = (action) =>
    interleaved(
      mapValues(
        running,
        ({ server, session, dir }) =>
          () =>
            timed(() => server[action](session, dir)),
      ),
      { rounds: 41, warmUps: 5 },
    );
  const [listing, stepping] = [await measure('listAll'), await measure('nextAndSet')];
  for (const { session } of Object.values(running)) await session.close();

  printTable(
    '1,000 tasks',
    ['take one and set its status, ms', 'list all, ms'],
    Object.keys(running).map((name) => [name, stepping[name], listing[name]]),
  );
  printTarget('claim and complete / Task Master', stepping.Specyard / stepping['Task Master'], 1);
  printTarget('claim and complete / Backlog.md', stepping.Specyard / stepping['Backlog.md'], 1 / 20);
  for (const name of ['Task Master', 'Backlog.md']) printTarget(`list / ${name}`, listing.Specyard / listing[name], 1);
}

export async function gitStatus(peers) {
  const cwd = repository((dir) =>
    writeFiles(dir, Object.fromEntries(numbers(1000).map((n) => [`src/${n % 20}/part${n}.ts`, `${n}\n`]))),
  );
  git(cwd, 'switch', '-qc', 'feat/parts');
  writeFiles(cwd, { 'src/1/part1.ts': 'changed\n', 'new.ts': '' });
  const own = await openSession(specyard.launch(cwd));
  const peer = peers['git-mcp-server'] && (await openSession(peers['git-mcp-server'].launch(cwd)));
  const results = await interleaved(
    {
      'git status': () => timed(() => promisify(execFile)('git', ['status', '--porcelain=v2'], { cwd })),
      Specyard: () => timed(() => own.call('git_status')),
      ...(peer && { 'git-mcp-server': () => timed(() => peer.call('git_status', { path: cwd })) }),
    },
    { rounds: 101, warmUps: 20 },
  );
  await Promise.all([own.close(), peer?.close()]);
  printTable('git_status, 1,000 files', ['ms'], Object.entries(results));
  printTarget('git_status / git status', results.Specyard / results['git status'], 1.5);
}

export async function features() {
  const sessions = {};
  for (const count of [20, 200]) {
    const files = Object.assign({}, ...numbers(count).map((n) => featureFiles(`specs/${100 + n}-parts`, 35)));
    sessions[count] = await openSession(specyard.launch(repository((dir) => writeFiles(dir, files))));
  }
  // Files written in the last seconds are read again on every call, in case they change within one clock tick.
  await sleep(3000);
  const results = await interleaved(
    mapValues(sessions, (session) => () => timed(() => session.call('status'))),
    { rounds: 101, warmUps: 20 },
  );
  for (const session of Object.values(sessions)) await session.close();
  printTable(
    'status, once warm',
    ['ms'],
    Object.entries(results).map(([count, time]) => [`${count} features`, time]),
  );
  printTarget('200 features / 20', results[200] / results[20], 3);
}

export async function scale() {
  const CALLS = ['task_list', 'task_claim', 'analyze'];
  const firstCalls = (count) => async () => {
    const dir = repository((folder) => specyard.fill(folder, count));
    const sample = {};
    for (const tool of CALLS) {
      const session = await openSession(specyard.launch(dir));
      // Loads the code, whose fixed cost would flatter the ratio.
      await session.call('config', { action: 'get', key: 'git' });
      sample[`${tool}, ms`] = await timed(() => session.call(tool));
      sample[`${tool}, MB`] = session.megabytes();
      await session.close();
    }
    return sample;
  };
  const { small, large } = await interleaved(
    { small: firstCalls(1000), large: firstCalls(10_000) },
    { rounds: 3, warmUps: 0 },
  );
  printTable(
    'The first call in a new process',
    ['1,000 tasks', '10,000 tasks'],
    Object.keys(small).map((key) => [key, small[key], large[key]]),
  );
  for (const key of Object.keys(small)) printTarget(`${key}: 10,000 / 1,000`, large[key] / small[key], 15);
}

/** 8 servers, each in its own worktree of one repository, take 5 tasks each at the same time. */
export async function race(peers) {
  const rows = [];
  for (const [name, server] of taskKeepers(peers)) {
    const repo = repository((dir) => server.fill(dir, 60));
    const agents = [];
    for (const n of numbers(8)) {
      const dir = join(`${repo}-worktrees`, `agent-${n}`);
      git(repo, 'worktree', 'add', '-q', dir);
      agents.push({ dir, n, session: await openSession(server.launch(dir)) });
    }
    const taken = [];
    await Promise.all(
      agents.map(async ({ session, dir, n }) => {
        for (const round of numbers(5)) taken.push(await server.take(session, dir, `agent-${n}-${round}`));
      }),
    );
    for (const { session } of agents) await session.close();
    rows.push([name, taken.length - new Set(taken).size]);
  }
  printTable('8 agents in 8 worktrees', ['takes of a task already taken, of 40'], rows);
}
