/** Leaves room under 20 KB for the project's path and the protocol's own wrapping. */
export const RESULT_BYTES = 19_000;

/** The size of a result as it is sent: the data, and its text form inside a JSON string. */
export function resultBytes<Result>(result: Result, describe: (result: Result) => string): number {
  return Buffer.byteLength(JSON.stringify([result, describe(result)]));
}

/** The largest count up to `most` that fits, where fewer always fit better. */
export function mostThatFit(most: number, fits: (count: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}
