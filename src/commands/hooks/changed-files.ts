import { join } from 'node:path';
import { headCommit } from '../../git/refs.ts';
import { listChanges } from '../../git/status/read.ts';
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

/** Applies `autoCommit`. The same state of affairs is told once, and again at each multiple of the threshold. */
export async function countChanges(project: Project, session: string): Promise<string | undefined> {
  const { 'autoCommit.enabled': enabled, 'autoCommit.threshold': threshold, 'autoCommit.mode': mode } = project.config;
  const changes = enabled ? await listChanges(project) : [];
  const level = Math.floor(changes.length / threshold);
  if (level === 0) return undefined;
  const path = join(requireRepo(project).gitDir, 'specyard-reminder.json');
  const [last, head] = [readState<Reminder>(path, FORMAT), await headCommit(project)];
  const told = last?.session === session && last.head === head && last.level >= level;
  if (told && mode === 'suggest') return undefined;
  const { autoCommit } = await import('../../git/commits/auto-commit.ts');
  const { commit, notice } = await autoCommit(project);
  if (commit) return notice;
  writeState(path, FORMAT, { session, head, level });
  return told ? undefined : notice;
}
