import { encode } from '../../../project/encoding.ts';
import type { TextFile } from '../../../project/text-files.ts';
import { mergeMarkedLines } from './marked-lines.ts';
import { type Clash, chosen, isSame, mergeSequences } from './sequences.ts';
import { isKey, type Version, versionOf } from './versions.ts';

export interface Merged {
  /** With git's conflict markers where the sides cannot be reconciled. */
  bytes: Buffer;
  conflicts: number;
}

type Sides = Record<keyof Clash, Version>;
type Piece = string | Pick<Clash, 'ours' | 'theirs'>;

/**
 * Merges two versions of a task list task by task: the order of the tasks, each task's wording and each tick are
 * merged on their own. Two different edits of one task's wording conflict, and so does a change to a deleted task.
 */
export function mergeTaskLists(base: TextFile, ours: TextFile, theirs: TextFile, markerSize = 7): Merged {
  const pick = <T>(trait: (file: TextFile) => T): T => chosen(trait(base), trait(ours), trait(theirs)) ?? trait(ours);
  const eol = pick((file) => file.eol);
  const old = versionOf(base, eol);
  const sides = { base: old, ours: versionOf(ours, eol, old), theirs: versionOf(theirs, eol, old) };
  const pieces = spelledOut(mergedOrder(sides), sides);
  const fence = (character: string, label = ''): string => `${character.repeat(markerSize)}${label}${eol}`;
  const text = pieces
    .flatMap((piece) =>
      typeof piece === 'string'
        ? piece
        : [fence('<', ' ours'), ...piece.ours, fence('='), ...piece.theirs, fence('>', ' theirs')],
    )
    .join('');
  const isEnded = pick((file) => file.text === '' || file.text.endsWith('\n'));
  const ended = isEnded || typeof pieces.at(-1) !== 'string' ? text : text.replace(/\r?\n$/, '');
  return {
    bytes: saved(
      ended,
      pick((file) => file.encoding),
    ),
    conflicts: pieces.filter((piece) => typeof piece !== 'string').length,
  };
}

function mergedOrder(sides: Sides): (string | Clash)[] {
  const { base, ours, theirs } = sides;
  return mergeSequences(base.items, withDisputed(ours, theirs, base), withDisputed(theirs, ours, base)).flatMap(
    (piece): readonly (string | Clash)[] => (typeof piece === 'string' ? [piece] : (reconciled(piece) ?? [piece])),
  );
}

/** The side's items, with the tasks put back that it deleted and the other side changed, so that none goes unseen. */
function withDisputed(side: Version, other: Version, base: Version): string[] {
  const restored = new Map<string | undefined, string[]>();
  let previous: string | undefined;
  for (const [key, lines] of base.blocks) {
    if (side.blocks.has(key)) previous = key;
    else if (!isSame(lines, other.blocks.get(key) ?? lines) && !restored.get(previous)?.push(key))
      restored.set(previous, [key]);
  }
  if (restored.size === 0) return side.items;
  const items = side.items.flatMap((item) => [item, ...(restored.get(item) ?? [])]);
  const first = items.findIndex(isKey);
  const at = first < 0 ? items.length : first;
  return [...items.slice(0, at), ...(restored.get(undefined) ?? []), ...items.slice(at)];
}

function reconciled({ base, ours, theirs }: Clash): readonly string[] | undefined {
  const isTasks = (items: string[]): boolean => items.every((item) => isKey(item) || item.trim() === '');
  if (base.length === 0 && ours.some(isKey) && theirs.some(isKey) && (isTasks(ours) || isTasks(theirs))) {
    return isTasks(ours) ? [...ours, ...theirs] : [...theirs, ...ours];
  }
  if (isTasks(base) && isTasks(ours) && isTasks(theirs)) {
    const [old, mine, yours] = [new Set(base), new Set(ours), new Set(theirs)];
    return [
      ...ours.filter((item) => yours.has(item) || !old.has(item)),
      ...theirs.filter((item) => !old.has(item) && (isKey(item) || !mine.has(item))),
    ];
  }
  if (base.length !== ours.length || base.length !== theirs.length) return undefined;
  // Boxes that are no tasks are ticked side by side too.
  const lines = base.map(
    (line, index) => mergeMarkedLines([line], ours.slice(index, index + 1), theirs.slice(index, index + 1))?.[0],
  );
  return lines.every((line) => line !== undefined) ? lines : undefined;
}

function spelledOut(order: readonly (string | Clash)[], sides: Sides): Piece[] {
  const placed = new Set<string>();
  return order.flatMap((piece): Piece[] => {
    if (typeof piece !== 'string')
      return [{ ours: asSeenBy('ours', piece.ours, sides), theirs: asSeenBy('theirs', piece.theirs, sides) }];
    if (!isKey(piece)) return [piece];
    // Both sides may have moved a task, to different places.
    if (placed.has(piece)) return [];
    placed.add(piece);
    return mergedTask(piece, sides);
  });
}

function mergedTask(key: string, sides: Sides): Piece[] {
  const [base = [], ours = [], theirs = []] = [sides.base, sides.ours, sides.theirs].map(({ blocks }) =>
    blocks.get(key),
  );
  return [...(mergeMarkedLines(base, ours, theirs) ?? [{ ours, theirs }])];
}

/** One half of a conflict. Its tasks carry the ticks of both sides, so that keeping either half loses none. */
function asSeenBy(side: 'ours' | 'theirs', items: readonly string[], sides: Sides): string[] {
  return items.flatMap((item) => {
    if (!isKey(item)) return [item];
    return mergedTask(item, sides).flatMap((piece) => (typeof piece === 'string' ? [piece] : piece[side]));
  });
}

function saved(text: string, encoding: TextFile['encoding']): Buffer {
  try {
    return encode(text, encoding);
  } catch {
    // One side's code page lacks a character of the other's.
    return encode(text, 'utf-8');
  }
}
