export { type Page, page } from '../project/paging.ts';

/** The line that states a cut. */
export function moreFollows(nextOffset: number | undefined): string | undefined {
  return nextOffset === undefined ? undefined : `More follows: call again with offset ${nextOffset}.`;
}
