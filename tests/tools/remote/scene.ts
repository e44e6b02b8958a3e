import { chmodSync } from 'node:fs';
import { cloneOf, type Folder, makeRepo } from '../../support/folder.ts';
import { addHostedRemote } from '../../support/github.ts';

export const BRANCH = 'feat/dark-mode';

/** A repository on a branch with one commit, not yet pushed, and its remote. */
export function branchWithWork(url?: string) {
  const repo = makeRepo({ 'README.md': '# Shop\n', 'theme.css': 'light\n' });
  const remote = addHostedRemote(repo, url);
  repo.git('switch', '-q', '-c', BRANCH);
  repo.commit({ 'theme.css': 'dark\n' }, 'feat: add a dark theme');
  return { repo, remote };
}

export function publishedBranch(url?: string) {
  const scene = branchWithWork(url);
  scene.repo.git('push', '-q', '-u', 'origin', BRANCH);
  return scene;
}

/** Someone else pushes a commit to the branch. Returns its id. */
export function colleaguePushes(remote: Folder, branch: string, files = { 'theirs.txt': 'theirs\n' }) {
  const clone = cloneOf(remote);
  clone.git('switch', '-q', branch);
  const commit = clone.commit(files, 'fix: a colleague’s change');
  clone.git('push', '-q');
  return commit;
}

/** Writes the settings where git-pilot keeps them, and out of git's sight. */
export function configure(repo: Folder, settings: object, file = '.claude/git-pilot.json') {
  repo.write({ [file]: JSON.stringify(settings), '.git/info/exclude': `${file}\n` });
}

export function addHook(folder: Folder, path: string, script: string) {
  chmodSync(folder.write({ [path]: `#!/bin/sh\n${script}\n` }).path(path), 0o755);
}
