import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { featureFiles, numbers, scratch, writeFiles } from './fixtures.js';

/*
 * A contender has `fill` (a project with that many tasks) and `launch`. One that keeps tasks also has `listAll`,
 * `take` (the next free task; resolves to its id) and `nextAndSet`, the pair of calls that is timed.
 */

export const PACKAGE_ROOT = fileURLToPath(new URL('..', import.meta.url));
export const CLI = join(PACKAGE_ROOT, 'dist/cli.js');
const PEER_PACKAGES = ['backlog.md@1.52.0', 'task-master-ai@0.43.1', '@cyanheads/git-mcp-server@2.15.3'];

const textOf = (result) => result.content[0].text;
const node = (cwd, args, env) => ({ command: process.execPath, args, cwd, env });

export const specyard = {
  fill: (dir, count) => writeFiles(dir, featureFiles('specs/001-parts', count)),
  launch: (dir) => node(dir, [CLI]),
  async listAll(session) {
    let listed = 0;
    for (let offset = 0; offset !== undefined; ) {
      const { tasks, nextOffset } = (await session.call('task_list', { limit: 500, offset })).structuredContent;
      listed += tasks.length;
      offset = nextOffset;
    }
    return listed;
  },
  take: async (session, _dir, agent) => (await session.call('task_claim', { agent })).structuredContent.task.id,
  async nextAndSet(session, dir) {
    await session.call('task_complete', { task: await this.take(session, dir, 'a'), agent: 'a' });
  },
};

/** The least that any server on the SDK costs. */
export function oneToolServer() {
  const outfile = join(scratch, 'one-tool.mjs');
  const contents = `import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
    import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
    const server = new McpServer({ name: 'floor', version: '1' });
    server.registerTool('status', {}, () => ({ content: [] }));
    await server.connect(new StdioServerTransport());`;
  buildSync({
    stdin: { contents, resolveDir: PACKAGE_ROOT },
    outfile,
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'node',
  });
  return { fill: () => {}, launch: (dir) => node(dir, [outfile]) };
}

export function installPeers(folder) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{"private": true}\n');
  execSync(`npm install --ignore-scripts ${PEER_PACKAGES.join(' ')}`, { cwd: folder, stdio: 'inherit' });
}

export function peersIn(folder) {
  const bin = (name) => join(folder, 'node_modules/.bin', name);
  // Its native binary, without the Node launcher in front.
  const backlog = join(folder, `node_modules/backlog.md-${process.platform}-${process.arch}/backlog`);
  return {
    'Backlog.md': backlogMd(backlog),
    'Task Master': taskMaster(bin('task-master-mcp')),
    'git-mcp-server': gitServer(bin('git-mcp-server')),
  };
}

function backlogMd(command) {
  const ids = (result) => textOf(result).match(/TASK-\d+/g) ?? [];
  return {
    fill(cwd, count) {
      execFileSync(command, ['init', 'x', '--defaults', '--integration-mode', 'none'], { cwd, stdio: 'ignore' });
      execFileSync(command, ['config', 'set', 'remoteOperations', 'false'], { cwd, stdio: 'ignore' });
      const task = (n) =>
        `---\nid: TASK-${n}\ntitle: Part ${n}\nstatus: To Do\nassignee: []\ncreated_date: '2026-01-01'\nlabels: []\ndependencies: []\n---\n`;
      writeFiles(
        cwd,
        Object.fromEntries(numbers(count).map((n) => [`backlog/tasks/task-${n} - Part-${n}.md`, task(n)])),
      );
    },
    launch: (cwd) => ({ command, args: ['mcp', 'start'], cwd }),
    listAll: async (session) => ids(await session.call('task_list', { limit: 1000 })).length,
    async take(session, _dir, agent = 'a') {
      const [id] = ids(await session.call('task_list', { status: 'To Do', ready: true, limit: 1 }));
      await session.call('task_edit', { id, status: 'In Progress', assignee: [agent] });
      return id;
    },
    nextAndSet(session) {
      return this.take(session);
    },
  };
}

function taskMaster(script) {
  const dataOf = (result) => JSON.parse(textOf(result)).data;
  const NOWHERE = 'http://127.0.0.1:9';
  return {
    fill(dir, count) {
      const blank = {
        description: 'd',
        details: '',
        testStrategy: '',
        status: 'pending',
        priority: 'medium',
        dependencies: [],
        subtasks: [],
      };
      const tasks = numbers(count).map((id) => ({ id, title: `Part ${id}`, ...blank }));
      writeFiles(dir, {
        '.taskmaster/config.json': JSON.stringify({ global: { anonymousTelemetry: false } }),
        '.taskmaster/tasks/tasks.json': JSON.stringify({ master: { tasks, metadata: {} } }),
      });
    },
    launch: (dir) =>
      node(dir, [script], {
        TASK_MASTER_TOOLS: 'standard',
        TASKMASTER_SKIP_AUTO_UPDATE: '1',
        TM_BASE_DOMAIN: NOWHERE,
        TM_SUPABASE_URL: NOWHERE,
      }),
    listAll: async (session, projectRoot) => dataOf(await session.call('get_tasks', { projectRoot })).tasks.length,
    // next_task also returns tasks in progress, which would be unfair in a race.
    async take(session, projectRoot) {
      const [{ id }] = dataOf(await session.call('get_tasks', { projectRoot, status: 'pending' })).tasks;
      await session.call('set_task_status', { projectRoot, id: `${id}`, status: 'in-progress' });
      return id;
    },
    async nextAndSet(session, projectRoot) {
      const { id } = dataOf(await session.call('next_task', { projectRoot })).nextTask;
      await session.call('set_task_status', { projectRoot, id: `${id}`, status: 'done' });
    },
  };
}

function gitServer(script) {
  return {
    fill: () => {},
    launch: (dir) => node(dir, [script], { MCP_TRANSPORT_TYPE: 'stdio', GIT_SIGN_COMMITS: 'false', GIT_BASE_DIR: dir }),
  };
}
