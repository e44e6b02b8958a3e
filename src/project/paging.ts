export interface Page<T> {
  items: T[];
  nextOffset?: number;
}

export interface PageRequest {
  limit?: number;
  offset?: number;
}

/** With the text form beside it, a list of this size keeps a whole result under 20 KB. */
const DEFAULT_BUDGET_BYTES = 11_000;

/**
 * A `limit` that was asked for is honoured. Without one, the page also ends where it would grow too large.
 * `show` gives the form in which an item is listed, and runs for this page's items only.
 */
export function page<T, Shown = T>(
  all: readonly T[],
  request: PageRequest,
  defaultLimit = 50,
  budgetBytes = DEFAULT_BUDGET_BYTES,
  show: (item: T) => Shown = (item) => item as unknown as Shown,
): Page<Shown> {
  const start = request.offset ?? 0;
  let items = all.slice(start, start + (request.limit ?? defaultLimit)).map((item) => show(item));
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

/** A result holds its text twice, and stays under 20 KB. */
const TEXT_BUDGET_BYTES = 9400;

/** `limit` and `offset` count characters. Without a limit, the page ends at a line end if it can. */
export function textPage(whole: string, { offset = 0, limit }: PageRequest): { text: string; nextOffset?: number } {
  let text = whole.slice(offset, offset + (limit ?? TEXT_BUDGET_BYTES));
  if (limit === undefined) {
    while (Buffer.byteLength(JSON.stringify(text)) > TEXT_BUDGET_BYTES)
      text = text.slice(0, Math.floor(text.length * 0.98));
    if (offset + text.length < whole.length)
      text = text.slice(0, text.lastIndexOf('\n') + 1) || text.replace(/[\ud800-\udbff]$/, '');
  }
  const end = offset + text.length;
  return end < whole.length ? { text, nextOffset: end } : { text };
}
