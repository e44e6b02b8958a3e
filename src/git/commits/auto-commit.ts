import { SpecyardError } from '../../project/errors.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { lines, plural } from '../../project/wording.ts';
import { withCheckoutTurn } from '../checkout-turn.ts';
import { currentBranch } from '../head.ts';
import { operationInProgress } from '../operation.ts';
import { cutAtWord } from '../patterns.ts';
import { shortId } from '../refs.ts';
import type { Change } from '../status/parse.ts';
import { listChanges } from '../status/read.ts';
import { commitWith } from './commit.ts';
import { branchProtection, isOnDefaultBranch } from './guards.ts';
import { buildMessage } from './message.ts';

export interface AutoCommit {
  commit?: string;
  /** A fact to pass on. Absent in `silent` mode, unless the commit could not be made. */
  notice?: string;
}

/** What `autoCommit` has to say about these changes. It never acts, so read-only tools may call it. */
export function commitReminder(project: Project, changes: readonly Change[]): string | undefined {
  if (!isDue(project, changes) || project.config['autoCommit.mode'] === 'silent') return undefined;
  return dueFact(project, changes);
}

/** What `branch.autoCreate` has to say about them. */
export async function branchReminder(project: Project, changes: readonly Change[]): Promise<string | undefined> {
  if (changes.length === 0 || !project.config['branch.autoCreate'] || !(await isOnDefaultBranch(project)))
    return undefined;
  return 'This work is on the default branch; git_branch "create" takes it along to a new one.';
}

/**
 * At the threshold it says so, or commits everything but likely secrets, by `autoCommit.mode`. It never commits
 * on a protected default branch or a detached HEAD, and a refusal is a notice, not an error.
 */
export async function autoCommit(project: Project): Promise<AutoCommit> {
  const { 'autoCommit.enabled': enabled, 'autoCommit.mode': mode } = project.config;
  if (!enabled) return {};
  if (mode === 'suggest') return { notice: commitReminder(project, await listChanges(project)) };
  return withCheckoutTurn(project, async () => {
    const changes = await listChanges(project);
    if (!isDue(project, changes)) return {};
    const notMade = (why: string): AutoCommit => ({
      notice: `${dueFact(project, changes)} No commit was made: ${why}`,
    });
    if (!currentBranch(project.repo)) return notMade('HEAD is detached.');
    if ((await branchProtection(project)) !== 'off') return notMade('this is the default branch.');
    try {
      const made = await commitWith(project, { all: true, secrets: 'skip' }, (files) => messageFor(project, files));
      if (!made) return {};
      const said = `${plural(made.files.length, 'file')} committed automatically as ${shortId(made.commit)} (autoCommit.mode).`;
      return { commit: made.commit, notice: mode === 'auto' ? [said, ...made.warnings].join(' ') : undefined };
    } catch (error) {
      if (error instanceof SpecyardError) return notMade(error.message);
      throw error;
    }
  });
}

/** For a step that would otherwise stash the edits. In `suggest` mode it just runs. */
export function afterAutoCommit<Result extends { notice?: string }>(
  project: Project,
  step: () => Promise<Result>,
): Promise<Result> {
  if (project.config['autoCommit.mode'] === 'suggest') return step();
  return withCheckoutTurn(project, async () => {
    const { notice } = await autoCommit(project);
    const result = await step();
    return { ...result, notice: lines(notice, result.notice) || undefined };
  });
}

function isDue(project: Project, changes: readonly Change[]): boolean {
  const { 'autoCommit.enabled': enabled, 'autoCommit.threshold': threshold } = project.config;
  const isSettled =
    !operationInProgress(requireRepo(project)) && changes.every(({ status }) => status !== 'conflicted');
  return enabled && isSettled && changes.length >= threshold;
}

function dueFact({ config }: Project, changes: readonly Change[]): string {
  return `${plural(changes.length, 'file')} uncommitted; a commit is due from ${config['autoCommit.threshold']} (autoCommit.threshold).`;
}

function messageFor({ config }: Project, files: readonly string[]): string {
  const [first = '', ...others] = files;
  const description = `update ${first.split('/').at(-1)}${others.length > 0 ? ` and ${plural(others.length, 'other file')}` : ''}`;
  const message = buildMessage(config, { type: 'chore', description, fit: true }, files);
  if (!config['autoCommit.includeWip']) return message;
  const subject = cutAtWord(
    config['autoCommit.wipPrefix'] + description.replace(/\s+/g, ' '),
    config['commit.maxSubjectLength'],
  );
  return subject + message.slice(message.indexOf('\n'));
}
