import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

export type Files = Record<string, string | Buffer>;

export class Folder {
  constructor(readonly dir: string) {}

  path(...parts: string[]) {
    return join(this.dir, ...parts);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), content);
    }
    return this;
  }

  read(name: string) {
    return readFileSync(this.path(name), 'utf8');
  }

  bytes(name: string) {
    return readFileSync(this.path(name));
  }

  has(name: string) {
    return existsSync(this.path(name));
  }

  git(...args: string[]) {
    return execFileSync('git', args, { cwd: this.dir, encoding: 'utf8', stdio: 'pipe' }).trimEnd();
  }

  /** Writes the files, commits everything and returns the commit id. */
  commit(files: Files = {}, message = 'chore: change files') {
    this.write(files).git('add', '-A');
    this.git('commit', '-q', '--allow-empty', '-m', message);
    return this.git('rev-parse', 'HEAD');
  }

  /** A linked worktree on a new branch, beside this folder. */
  worktree(branch: string) {
    const dir = this.path('..', `worktree-${branch.replaceAll('/', '-')}`);
    this.git('worktree', 'add', '-q', '-b', branch, dir);
    return new Folder(dir);
  }

  /** Runs the built CLI here. It blocks this process, so it cannot reach a server that the test itself runs. */
  cli(args: string[], { env = {}, input = '' } = {}) {
    const options = { cwd: this.dir, env: { ...process.env, ...env }, input, encoding: 'utf8' } as const;
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], options);
    return { status, stdout, stderr };
  }
}

/** A folder without git, inside a parent of its own. Both go when the test ends. */
export function makeFolder(files: Files = {}, name = 'shop') {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'specyard-')));
  onTestFinished(() => rmSync(parent, { recursive: true, force: true, maxRetries: 5 }));
  mkdirSync(join(parent, name));
  return new Folder(join(parent, name)).write(files);
}

/** A repository on `main`, with the files in its first commit. */
export function makeRepo(files: Files = { 'README.md': '# Shop\n' }, name = 'shop') {
  const repo = makeFolder({}, name);
  repo.git('init', '-q', '-b', 'main');
  repo.commit(files, 'chore: start');
  return repo;
}

/** Gives the repository a bare `origin` that has its current branch, and returns that remote. */
export function addRemote(repo: Folder) {
  const remote = new Folder(repo.path('..', 'origin.git'));
  repo.git('init', '-q', '--bare', '-b', 'main', remote.dir);
  repo.git('remote', 'add', 'origin', remote.dir);
  repo.git('push', '-q', '-u', 'origin', 'HEAD');
  return remote;
}

export function cloneOf(remote: Folder, name = 'clone') {
  const clone = makeFolder({}, name);
  clone.git('clone', '-q', remote.dir, '.');
  return clone;
}
