import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { connect } from '../../support/client.ts';
import { type Files, type Folder, makeRepo } from '../../support/folder.ts';

/** A repository on `main`, and a client. */
export async function open(files?: Files) {
  const repo = makeRepo(files);
  return { repo, client: await connect(repo) };
}

/** `main` and the checked-out `feat/tags` have both moved on from the first commit. `null` deletes a file. */
export function diverge(repo: Folder, base: Edits, mine: Edits, branch = 'feat/tags') {
  repo.git('switch', '-q', 'main');
  repo.git('branch', branch);
  commitEdits(repo, base, 'fix: work on main');
  repo.git('switch', '-q', branch);
  return commitEdits(repo, mine, 'feat: work on the branch');
}

type Edits = Record<string, string | Buffer | null>;

function commitEdits(repo: Folder, edits: Edits, message: string) {
  for (const [path, content] of Object.entries(edits)) {
    if (content === null) repo.git('rm', '-q', path);
    else repo.write({ [path]: content });
  }
  return repo.commit({}, message);
}

/** Replaces the project's settings, in a file that git does not see. */
export function configure(repo: Folder, settings: object) {
  repo.write({ '.git/info/exclude': 'specyard.json\n', '.specify/specyard.json': JSON.stringify(settings) });
}

export function installHook(repo: Folder, name: string, script: string) {
  repo.write({ [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` });
  chmodSync(repo.path('.git/hooks', name), 0o755);
}

/** One file staged and then edited again, one staged new file, and one untracked. */
export function makeMess(repo: Folder) {
  repo.write({ 'README.md': 'staged\n', 'new file.txt': 'added\n' }).git('add', 'README.md', 'new file.txt');
  repo.write({ 'README.md': 'edited\n', 'notes/año.md': 'untracked\n' });
}

/** Every file on disk, ignored ones too. */
export function filesIn(repo: Folder, folder = repo.dir): Record<string, string> {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => name !== '.git');
  return Object.assign(
    {},
    ...entries.map((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? filesIn(repo, path) : { [relative(repo.dir, path)]: readFileSync(path, 'latin1') };
    }),
  );
}

/** All that a person could lose in a checkout. */
export function stateOf(repo: Folder) {
  return {
    status: repo.git('status', '--porcelain=v2', '--branch', '--untracked-files=all'),
    index: repo.git('ls-files', '--stage'),
    stashes: repo.git('stash', 'list', '--format=%H %gs'),
    files: filesIn(repo),
  };
}
