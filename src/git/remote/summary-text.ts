import { clip } from '../../project/wording.ts';
import type { BranchWork, ChangedFile } from './summary.ts';

export type Format = 'markdown' | 'plain';

export function commitLines(commits: BranchWork['commits'], total: number): string[] {
  return bulleted(
    commits.map(({ commit, subject }) => `${commit} ${subject}`),
    total,
  );
}

export function fileLines(files: readonly ChangedFile[], total: number, format: Format): string[] {
  const name = (path: string): string => {
    const shown = clip(path.replace(/\p{Cc}/gu, '?'), 200);
    return format === 'markdown' ? `\`${shown.replaceAll('`', "'")}\`` : shown;
  };
  const describe = ({ path, status, from, added, removed }: ChangedFile): string =>
    `${name(path)} ${status}${from ? ` from ${name(from)}` : ''} (${added === undefined ? 'binary' : `+${added} -${removed}`})`;
  return bulleted(files.map(describe), total);
}

/** A list that says how many of `total` it leaves out. */
export function bulleted(items: readonly string[], total: number): string[] {
  const rest = total > items.length ? [`and ${total - items.length} more`] : [];
  return [...items, ...rest].map((item) => `- ${item}`);
}
