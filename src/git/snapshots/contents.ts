import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { hasCode, SpecyardError } from '../../project/errors.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { clip } from '../../project/wording.ts';
import { pathOfEntry, rawFields, rawInput, removalEntry, toRaw, withScratchIndex } from '../objects.ts';
import { git, splitNul, tryGit } from '../run.ts';

/** Everything uncommitted in a checkout, as git objects. */
export interface Contents {
  /** The tree of the index, without conflicted paths. */
  index: string;
  /** The tree of the files on disk, untracked ones too. */
  files: string;
  /** The index's conflicted entries, raw, as `ls-files --unmerged` prints them. */
  unmerged: string[];
}

const PATHS_PER_COMMAND = 100;

/** Changes nothing in the checkout. `also` names files to take in although git ignores them. */
export function captureContents(project: Project, also: readonly string[] = []): Promise<Contents> {
  return withScratchIndex(project, 'copy', async (env) => {
    const update = async (flags: string[], fields: readonly string[]): Promise<void> => {
      if (fields.length === 0) return;
      await git(project, ['-c', 'core.safecrlf=false', 'update-index', '-z', ...flags], {
        env,
        input: rawInput(fields),
      });
    };
    const [{ edited, deleted }, untracked] = await Promise.all([
      listEdits(project, env),
      rawFields(project, ['ls-files', '-z', '--others', '--exclude-standard'], { env }),
    ]);
    const written = await tryGit(project, ['write-tree'], { env });
    const unmerged = written.ok ? [] : await rawFields(project, ['ls-files', '-z', '--unmerged'], { env });
    await update(['--force-remove', '--stdin'], unmerged.map(pathOfEntry));
    const index = written.ok ? written.stdout.trim() : await git(project, ['write-tree'], { env });

    const extra = also.map(toRaw);
    // A name that ends in "/" is a repository of its own. Nothing here saves one, or touches one.
    const present = [...edited, ...untracked, ...extra].filter((path) => !path.endsWith('/'));
    await update(['--force-remove', '--stdin'], [...deleted, ...extra]);
    await update(['--add', '--remove', '--replace', '--stdin'], present);
    const same = present.length + deleted.length === 0;
    return { index, files: same ? index : await git(project, ['write-tree'], { env }), unmerged };
  });
}

/**
 * Makes the checkout hold `wanted`. Only what `present` has captured is ever overwritten: if a file was saved in
 * between, nothing changes. Ignored files at arriving paths must have been captured too (`filesInTheWay`).
 */
export async function replaceContents(project: Project, present: Contents, wanted: Contents): Promise<void> {
  if (present.files !== wanted.files) {
    await setIndex(project, present.files, []);
    const moved = await tryGit(project, ['read-tree', '-m', '-u', present.files, wanted.files]);
    if (!moved.ok) {
      await setIndex(project, present.index, present.unmerged);
      throw editsInTheWay(project, moved.stderr);
    }
  }
  await setIndex(project, wanted.index, wanted.unmerged);
}

export function editsInTheWay(project: Project, gitSaid: string): SpecyardError {
  return new SpecyardError(
    'edits_in_the_way',
    `Files in ${requireRepo(project).top} would be overwritten, so git stopped: ${clip(gitSaid.trim(), 1000)}\nCommit, stash or move them, then try again.`,
  );
}

/** The paths that tree or commit `to` has and `from` has not. */
export async function addedPaths(project: Project, from: string, to: string): Promise<string[]> {
  return splitNul(await git(project, ['diff-tree', '-r', '-z', '--name-only', '--diff-filter=A', from, to]));
}

/** The untracked files that writing these paths would destroy. Git overwrites ignored ones without a word. */
export async function filesInTheWay(project: Project, arriving: readonly string[]): Promise<string[]> {
  const { top } = requireRepo(project);
  const occupied = [...new Set(arriving.flatMap((path) => occupant(top, path) ?? []))];
  const files: string[] = [];
  for (let start = 0; start < occupied.length; start += PATHS_PER_COMMAND) {
    const paths = occupied.slice(start, start + PATHS_PER_COMMAND);
    files.push(await git(project, ['ls-files', '-z', '--others', '--', ...paths]));
  }
  return splitNul(files.join('')).filter((path) => !path.endsWith('/'));
}

/** What lies at the path, or where it needs a folder. */
function occupant(top: string, path: string): string | undefined {
  let start = '';
  for (const part of path.split('/')) {
    start += start ? `/${part}` : part;
    try {
      if (!lstatSync(join(top, start)).isDirectory()) return start;
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENAMETOOLONG')) return undefined;
      throw error;
    }
  }
  return path;
}

async function listEdits(
  project: Project,
  env: Record<string, string>,
): Promise<Record<'edited' | 'deleted', string[]>> {
  const fields = await rawFields(project, ['diff-files', '-z', '--name-status', '--ignore-submodules=all'], { env });
  const paths = (wanted: boolean): string[] =>
    fields.filter((_, position) => position % 2 === 1 && (fields[position - 1] === 'D') === wanted);
  return { edited: paths(false), deleted: paths(true) };
}

async function setIndex(project: Project, tree: string, unmerged: readonly string[]): Promise<void> {
  await git(project, ['read-tree', '--reset', tree]);
  await tryGit(project, ['update-index', '-q', '--refresh']);
  if (unmerged.length === 0) return;
  const removals = unmerged.map((entry) => removalEntry(pathOfEntry(entry), tree));
  await git(project, ['update-index', '-z', '--index-info'], { input: rawInput([...removals, ...unmerged]) });
}

/** Whether the commit has it all, so that nothing is uncommitted. */
export async function isAllIn(
  project: Project,
  commit: string,
  { index, files, unmerged }: Contents,
): Promise<boolean> {
  return index === files && unmerged.length === 0 && files === (await git(project, ['rev-parse', `${commit}^{tree}`]));
}
