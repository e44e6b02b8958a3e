export interface Step {
  id: string;
  /** The steps that come directly before. Ids that are not among the steps given count for nothing. */
  after: readonly string[];
}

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
