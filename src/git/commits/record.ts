import type { Project } from '../../project/project.ts';
import { hookOrGitFailure } from '../hook-failure.ts';
import { fromRaw, pathOfEntry, rawFields, rawInput, toRaw, withScratchIndex } from '../objects.ts';
import { headCommit } from '../refs.ts';
import { git, tryGit } from '../run.ts';
import type { Change } from '../status/parse.ts';

export const COMMIT_HOOKS = ['pre-commit', 'prepare-commit-msg', 'commit-msg'];

export interface FileCommit {
  changes: readonly Change[];
  /** Bytes to commit for a path in place of its file. */
  contents: Readonly<Record<string, Buffer>>;
  /** Something else is staged, and must stay out of the commit. */
  othersStaged: boolean;
}

/** Commits what is staged, with the user's hooks and signing. False if that is nothing. */
export async function commitIndex(project: Project, message: string, env?: Record<string, string>): Promise<boolean> {
  const args = ['commit', '--quiet', '--cleanup=whitespace', '--file=-'];
  const result = await tryGit(project, args, { input: message, env });
  if (result.ok) return true;
  // A hook's output goes to stderr, so this is git speaking.
  if (/^(nothing|no changes) (added )?to commit/m.test(result.stdout)) return false;
  throw await hookOrGitFailure(project, COMMIT_HOOKS, args, result);
}

/** Stages the files and commits them alone. A refusal puts the index back; a kill at worst leaves them staged. */
export async function commitFiles(project: Project, files: FileCommit, message: string): Promise<boolean> {
  const paths = new Set(files.changes.flatMap(({ path, from }) => (from ? [path, from] : [path])));
  const announced = new Set(
    files.changes.filter(({ status, staged }) => status === 'added' && !staged).map(({ path }) => toRaw(path)),
  );
  const before = (await indexEntries(project, paths)).filter((entry) => !announced.has(pathOfEntry(entry)));
  let committed = false;
  try {
    await stage(project, files);
    committed = await (files.othersStaged ? commitApart(project, paths, message) : commitIndex(project, message));
    return committed;
  } finally {
    if (!committed) await setEntries(project, paths, before);
  }
}

async function stage(project: Project, { changes, contents }: FileCommit): Promise<void> {
  const update = async (flags: string[], wanted: (change: Change) => boolean): Promise<void> => {
    const paths = changes.filter((change) => change.unstaged && wanted(change)).map(({ path }) => path);
    if (paths.length > 0)
      await git(project, ['update-index', ...flags, '-z', '--stdin'], { input: await namesOnDisk(project, paths) });
  };
  await update(['--force-remove'], ({ status }) => status === 'deleted');
  await update(['--add', '--remove', '--replace'], ({ status }) => status !== 'deleted');
  for (const entry of await indexEntries(project, new Set(Object.keys(contents)))) {
    const path = fromRaw(pathOfEntry(entry));
    if (!changes.some((change) => change.path === path)) continue;
    const id = await git(project, ['hash-object', '-w', '--stdin', `--path=${path}`], { input: contents[path] });
    await git(project, ['update-index', '--cacheinfo', `${entry.slice(0, 6)},${id},${path}`]);
  }
}

/** Commits from an index that holds HEAD and these paths only, as `git commit --only` does. */
async function commitApart(project: Project, paths: ReadonlySet<string>, message: string): Promise<boolean> {
  const [staged, head] = [await indexEntries(project, paths), await headCommit(project)];
  return withScratchIndex(project, 'copy', async (env) => {
    await git(project, ['read-tree', ...(head ? ['--reset', head] : ['--empty'])], { env });
    await setEntries(project, paths, staged, env);
    if (!(await commitIndex(project, message, env))) return false;
    // A hook may have formatted the files and staged them again.
    await setEntries(project, paths, await indexEntries(project, paths, env));
    return true;
  });
}

/** The paths as input for git. One that is not UTF-8 lost bytes when it was read as text, and is looked up again. */
async function namesOnDisk(project: Project, paths: readonly string[], env?: Record<string, string>): Promise<Buffer> {
  const damaged = new Set(paths.filter((path) => path.includes('\ufffd')));
  const all =
    damaged.size > 0
      ? await rawFields(project, ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { env })
      : [];
  return rawInput([
    ...paths.filter((path) => !damaged.has(path)).map(toRaw),
    ...all.filter((name) => damaged.has(fromRaw(name))),
  ]);
}

async function indexEntries(
  project: Project,
  paths: ReadonlySet<string>,
  env?: Record<string, string>,
): Promise<string[]> {
  if (paths.size === 0) return [];
  const entries = await rawFields(project, ['ls-files', '-z', '--stage'], { env });
  return entries.filter((entry) => paths.has(fromRaw(pathOfEntry(entry))));
}

async function setEntries(
  project: Project,
  paths: ReadonlySet<string>,
  entries: readonly string[],
  env?: Record<string, string>,
): Promise<void> {
  await git(project, ['update-index', '--force-remove', '-z', '--stdin'], {
    env,
    input: await namesOnDisk(project, [...paths], env),
  });
  await git(project, ['update-index', '-z', '--index-info'], { env, input: rawInput(entries) });
}
