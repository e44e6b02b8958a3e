import { join } from 'node:path';
import { SpecyardError } from '../../project/errors.ts';
import { statOf } from '../../project/file-cache.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { clip, listSome, plural } from '../../project/wording.ts';
import { checkoutPath } from '../checkout-files.ts';
import { withCheckoutTurn } from '../checkout-turn.ts';
import { joinNul, splitNul, tryGit } from '../run.ts';
import type { Change } from '../status/parse.ts';
import { listChanges } from '../status/read.ts';
import { commitReminder } from './auto-commit.ts';
import { type Committed, commitChanges, enclosingPaths } from './commit.ts';
import type { MessageParts } from './message.ts';

export interface CommitRequest extends MessageParts {
  /** As the caller wrote them. */
  paths?: readonly string[];
  all?: boolean;
}

/** A commit that a person or agent asked for: a mistyped path is refused, and so is an empty commit. */
export function commitAsAsked(project: Project, request: CommitRequest): Promise<Committed> {
  if (request.all && request.paths?.length) {
    throw new SpecyardError('bad_argument', '"paths" and "all" contradict each other. Pass one of them.');
  }
  return withCheckoutTurn(project, async () => {
    const paths = request.paths?.length ? request.paths.map((path) => checkoutPath(project, path)) : undefined;
    const unchanged = paths ? await checkPaths(project, paths) : [];
    const made = await commitChanges(project, { ...request, paths });
    if (!made) throw nothingToCommit(await listChanges(project), Boolean(paths || request.all));
    const notes = [
      unchanged.length > 0 && `Without changes: ${listSome(unchanged)}.`,
      commitReminder(project, made.remaining),
    ];
    return { ...made, warnings: [...made.warnings, ...notes.filter((note) => typeof note === 'string')] };
  });
}

/** Returns the paths that exist but have no changes. */
async function checkPaths(project: Project, paths: readonly string[]): Promise<string[]> {
  const changes = await listChanges(project);
  const changed = new Set(changes.flatMap(({ path, from }) => [path, from ?? path]).flatMap(enclosingPaths));
  const unchanged = paths.filter((path) => !changed.has(path.normalize()));
  const missing = unchanged.filter((path) => !statOf(join(requireRepo(project).top, path)));
  if (missing.length > 0) {
    throw new SpecyardError(
      'bad_path',
      `There is no ${clip(listSome(missing), 500)}. Take the paths from git_status; they are names, not patterns.`,
    );
  }
  const input = joinNul(unchanged.map((path) => `./${path}`));
  const ignored = input ? splitNul((await tryGit(project, ['check-ignore', '-z', '--stdin'], { input })).stdout) : [];
  if (ignored.length === 0) return unchanged;
  throw new SpecyardError('bad_path', `Git ignores ${listSome(ignored)}. Leave that out, or change .gitignore.`);
}

function nothingToCommit(changes: readonly Change[], chosen: boolean): SpecyardError {
  const others = `${plural(changes.length, 'file')} changed (${listSome(changes.map(({ path }) => path))})`;
  const advice = chosen
    ? `What you chose does not differ from the last commit; ${others}. Choose other paths.`
    : `Nothing is staged, though ${others}. Pass "paths" or "all".`;
  return new SpecyardError(
    'nothing_to_commit',
    changes.length === 0 ? 'Nothing has changed since the last commit. Edit files first.' : advice,
  );
}
