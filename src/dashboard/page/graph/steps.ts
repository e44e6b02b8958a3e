export interface Step {
  id: string;
  /** The steps that come directly before. Ids that are not among the steps given count for nothing. */
  after: readonly string[];
}

/** How far back a longer way is looked for. It keeps the work linear, at the price of a needless arrow now and then. */
const MAX_STEPS_SEARCHED = 200;

/** For each step, how many come before it on the longest way there. Steps in or behind a cycle are left out. */
export function depthsOf(steps: readonly Step[]): Map<string, number> {
  const followers = new Map(steps.map(({ id }) => [id, [] as string[]]));
  const waiting = new Map<string, number>();
  const depths = new Map<string, number>();
  for (const { id, after } of steps) {
    const known = after.filter((earlier) => followers.has(earlier));
    for (const earlier of known) followers.get(earlier)?.push(id);
    waiting.set(id, known.length);
    if (known.length === 0) depths.set(id, 0);
  }
  // The map is its own queue, in order of depth, so the last step to free a follower is its deepest.
  for (const [id, depth] of depths) {
    for (const follower of followers.get(id) ?? []) {
      const left = (waiting.get(follower) ?? 0) - 1;
      waiting.set(follower, left);
      if (left === 0) depths.set(follower, depth + 1);
    }
  }
  return depths;
}

/** The steps by depth. Those in or behind a cycle come last. */
export function columnsOf(steps: readonly Step[]): Step[][] {
  const depths = depthsOf(steps);
  const byDepth = Map.groupBy(steps, ({ id }) => depths.get(id) ?? steps.length);
  return [...byDepth].sort(([a], [b]) => a - b).map(([, column]) => column);
}

/** Drops each arrow that a longer way already implies. */
export function withoutShortcuts(steps: readonly Step[]): Step[] {
  const afterOf = new Map(steps.map(({ id, after }) => [id, after]));
  const inOrder = depthsOf(steps);
  return steps.map(({ id, after }) => {
    // In a cycle every arrow is implied by the others.
    if (after.length < 2 || !inOrder.has(id)) return { id, after };
    const furtherBack = new Set(after.flatMap((earlier) => afterOf.get(earlier) ?? []));
    for (const earlier of furtherBack) {
      if (furtherBack.size > MAX_STEPS_SEARCHED) break;
      for (const next of afterOf.get(earlier) ?? []) furtherBack.add(next);
    }
    return { id, after: after.filter((earlier) => !furtherBack.has(earlier)) };
  });
}
