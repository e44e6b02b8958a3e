export const CHANGE_KINDS = ['added', 'modified', 'deleted', 'renamed', 'untracked', 'conflicted'] as const;

export interface Change {
  /** From the checkout's top level. A repository nested in the checkout ends in `/`. */
  path: string;
  status: (typeof CHANGE_KINDS)[number];
  /** The index differs from HEAD. */
  staged: boolean;
  /** The file differs from the index. */
  unstaged: boolean;
  /** The path before a rename. */
  from?: string;
  submodule?: boolean;
}

export interface Porcelain {
  /** Absent before the first commit. */
  head?: string;
  /** Such as `origin/main`. */
  upstream?: string;
  /** Absent when there is no upstream, or it is gone. */
  counts?: { ahead: number; behind: number };
  changes: Change[];
}

/** How many fields come before the path, by the first character of a record. */
const FIELDS_BEFORE_PATH: Record<string, number> = { '1': 8, '2': 9, u: 10 };

/** Reads `git status --porcelain=v2 -z --branch`. */
export function parseStatus(output: string): Porcelain {
  const status: Porcelain = { changes: [] };
  const records = output.split('\0').values();
  for (const record of records) {
    const type = record.charAt(0);
    const count = FIELDS_BEFORE_PATH[type];
    if (type === '#') readHeader(record, status);
    else if (type === '?')
      status.changes.push({ path: record.slice(2), status: 'untracked', staged: false, unstaged: true });
    else if (count) {
      const fields = record.split(' ');
      const letters = fields[1] ?? '..';
      status.changes.push({
        path: fields.slice(count).join(' '),
        status: type === 'u' ? 'conflicted' : kindOf(letters),
        staged: type !== 'u' && letters[0] !== '.',
        unstaged: letters[1] !== '.',
        ...(type === '2' && { from: records.next().value }),
        ...(fields[2]?.startsWith('S') && { submodule: true }),
      });
    }
  }
  return status;
}

function readHeader(record: string, status: Porcelain): void {
  const [, name, first, second] = record.split(' ');
  if (name === 'branch.oid' && first !== '(initial)') status.head = first;
  if (name === 'branch.upstream') status.upstream = first;
  if (name === 'branch.ab') status.counts = { ahead: Number(first), behind: Math.abs(Number(second)) };
}

function kindOf(letters: string): Change['status'] {
  if (letters.includes('R')) return 'renamed';
  if (/[AC]/.test(letters)) return 'added';
  return letters.includes('D') ? 'deleted' : 'modified';
}
