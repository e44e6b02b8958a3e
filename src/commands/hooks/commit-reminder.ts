import { join } from 'node:path';
import { headCommit } from '../../git/refs.ts';
import { type Project, requireRepo } from '../../project/project.ts';
import { readState, writeState } from '../../project/state.ts';

/** The last reminder given in this checkout. */
interface Reminder {
  session: string;
  head?: string;
  /** How many times over the threshold was reached. */
  level: number;
}

const FORMAT = 1;

/** The same state of affairs is told once, and again at each multiple of the threshold. */
export async function remindOrCommit(project: Project, session: string, level: number): Promise<string | undefined> {
  const path = join(requireRepo(project).gitDir, 'specyard-reminder.json');
  const [last, head] = [readState<Reminder>(path, FORMAT), await headCommit(project)];
  const told = last?.session === session && last.head === head && last.level >= level;
  if (told && project.config['autoCommit.mode'] === 'suggest') return undefined;
  const { autoCommit } = await import('../../git/commits/auto-commit.ts');
  const { commit, notice } = await autoCommit(project);
  if (commit) return notice;
  writeState(path, FORMAT, { session, head, level });
  return told ? undefined : notice;
}
