export interface Page<T> {
  items: T[];
  nextOffset?: number;
}

/** With the text form beside it, a list of this size keeps a whole result under 20 KB. */
const DEFAULT_BUDGET_BYTES = 11_000;

/** A `limit` that was asked for is honoured. Without one, the page also ends where it would grow too large. */
export function page<T>(
  all: readonly T[],
  request: { limit?: number; offset?: number },
  defaultLimit = 50,
  budgetBytes = DEFAULT_BUDGET_BYTES,
): Page<T> {
  const start = request.offset ?? 0;
  let items = all.slice(start, start + (request.limit ?? defaultLimit));
  if (request.limit === undefined) {
    let bytes = 0;
    items = items.filter((item, index) => {
      bytes += Buffer.byteLength(JSON.stringify(item)) + 1;
      return index === 0 || bytes <= budgetBytes;
    });
  }
  const end = start + items.length;
  return end < all.length ? { items, nextOffset: end } : { items };
}

/** The line that states a cut. */
export function moreFollows(nextOffset: number | undefined): string | undefined {
  return nextOffset === undefined ? undefined : `More follows: call again with offset ${nextOffset}.`;
}
