import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { Header } from 'tar';
import { expect, onTestFinished, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { runCli } from '../../src/commands/dispatch.ts';
import { silentCaller } from '../../src/project/caller.ts';
import { openProject } from '../../src/project/project.ts';
import { filesOf } from './corpus.ts';
import { CLI, type Files, Folder, makeFolder } from './folder.ts';

/** Spec Kit's own manifests and catalogs. They are read in place and are no part of this repository. */
export const REAL_ADDONS =
  process.env.SPECYARD_TEST_ADDONS ?? fileURLToPath(new URL('../../../shared/reference/addons', import.meta.url));

// The user's own catalog files name a server on loopback, so no test can fall through to the built-in addresses.
const emptyCatalog = createServer((_, response) => response.end('{"extensions": {}, "presets": {}}')).unref();
await once(emptyCatalog.listen(0, '127.0.0.1'), 'listening');
const catalogs = `catalogs:\n- url: http://127.0.0.1:${emptyCatalog.address().port}/\n`;
export const testHome = new Folder(process.env.HOME).write({
  '.specify/extension-catalogs.yml': catalogs,
  '.specify/preset-catalogs.yml': catalogs,
});

export function realAddonsTest(name: string, body: () => unknown) {
  test(name, async ({ skip }) => {
    if (!existsSync(REAL_ADDONS))
      skip("no real add-ons: set SPECYARD_TEST_ADDONS to Spec Kit's manifests and catalogs");
    await body();
  });
}

export const projectOf = (folder: Folder) => openProject(folder.dir, silentCaller());

/** Runs the built CLI without blocking, so that it can reach a server of the test's own. */
export function run(folder: Folder, args: string[], env = {}) {
  return new Promise<{ status: number; stdout: string; stderr: string }>((resolve) => {
    const options = { cwd: folder.dir, env: { ...process.env, ...env } };
    execFile(process.execPath, [CLI, ...args], options, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** The same in this process, which is several times cheaper. One at a time, and with absolute paths. */
async function runHere(folder: Folder, args: string[]) {
  const [stdout, stderr] = [[], []];
  const spies = [
    vi.spyOn(process.stdout, 'on').mockReturnThis(),
    vi.spyOn(process.stdout, 'write').mockImplementation((text) => stdout.push(text) > 0),
    vi.spyOn(console, 'error').mockImplementation((text) => stderr.push(text)),
  ];
  const status = await runCli([...args, '--root', folder.dir]);
  for (const spy of spies) spy.mockRestore();
  return { status, stdout: stdout.join(''), stderr: stderr.join('\n') };
}

/** What the command printed. A failure fails the test. */
export async function ok(folder: Folder, ...args: string[]) {
  const { status, stdout, stderr } = await runHere(folder, args);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

export const json = async (folder: Folder, ...args: string[]) => JSON.parse(await ok(folder, ...args, '--json'));

/** The error of a command that must be refused, and must leave every file as it was. */
export async function refused(folder: Folder, ...args: string[]) {
  const before = snapshot(folder);
  const { status, stderr } = await runHere(folder, args);
  expect(status).toBe(1);
  expect(snapshot(folder)).toEqual(before);
  return stderr;
}

/** Every file in the checkout but the catalog cache. */
export function snapshot(folder: Folder) {
  const files = Object.entries(filesOf(folder.dir)).filter(([path]) => !/^\.git\/|\/\.cache\//.test(path));
  return Object.fromEntries(files.map(([path, bytes]) => [path, bytes.toString('latin1')]));
}

const about = (id: string, version: string) => ({ id, name: `The ${id}`, version, description: `About ${id}` });

/** An extension with the command `speckit.<id>.run`. `more` overrides top-level keys of its manifest. */
export function extensionFiles(id: string, more = {}, files: Files = {}, version = '1.0.0'): Files {
  const manifest = {
    schema_version: '1.0',
    extension: about(id, version),
    requires: { speckit_version: '>=0.2.0' },
    provides: { commands: [{ name: `speckit.${id}.run`, file: 'commands/run.md' }] },
    ...more,
  };
  const command = `---\ndescription: Run ${id}\n---\nRun ${id} ${version} on $ARGUMENTS\n`;
  return { 'extension.yml': stringify(manifest), 'commands/run.md': command, ...files };
}

export function presetFiles(
  id: string,
  parts: { name: string; text: string; strategy?: string; type?: string }[],
): Files {
  const templates = parts.map(({ name, strategy, type = name.startsWith('speckit.') ? 'command' : 'template' }) => ({
    type,
    name,
    file: `parts/${name}.md`,
    strategy,
  }));
  const manifest = { schema_version: '1.0', preset: about(id, '1.0.0'), requires: { speckit_version: '>=0.1' } };
  return {
    'preset.yml': stringify({ ...manifest, provides: { templates } }),
    ...Object.fromEntries(parts.map(({ name, text }) => [`parts/${name}.md`, text])),
  };
}

export const sourceFolder = (files: Files) => makeFolder(files, 'source').dir;

export function under(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
}

/** `modes` gives the Unix mode, with the file type, of the entries that are no plain files. */
export function zipOf(files: Files, modes: Record<string, number> = {}, level = 1) {
  const entries = Object.entries(files).map(([path, content]) => [
    path,
    [Buffer.from(content), { os: 3, attrs: (modes[path] ?? 0o100644) << 16, level }],
  ]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}

export function tarOf(files: Files, headers: Record<string, object> = {}) {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const [bytes, block] = [Buffer.from(content), Buffer.alloc(512)];
    new Header({ path, type: 'File', mode: 0o644, size: bytes.length, ...headers[path] }).encode(block);
    return [block, bytes, Buffer.alloc((512 - (bytes.length % 512)) % 512)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]), { level: 1 });
}

/** A server on loopback, until the test ends. Its routes can be changed while it runs. */
export async function serve(routes: Record<string, string | Buffer | RequestListener> = {}) {
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    const route = routes[request.url];
    if (typeof route === 'function') route(request, response);
    else response.writeHead(route === undefined ? 404 : 200).end(route);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address();
  return { routes, requests, url: (path: string) => `http://127.0.0.1:${port}${path}` };
}

export function catalogOf(entries: { id: string }[], kind = 'extensions') {
  const byId = entries.map((entry) => [entry.id, { ...about(entry.id, '1.0.0'), ...entry }]);
  return JSON.stringify({ schema_version: '1.0', [kind]: Object.fromEntries(byId) });
}
