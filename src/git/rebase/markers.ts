/** The number of whole conflict regions: an opening marker, a divider and a closing marker, in that order. */
export function countRegions(content: Buffer | undefined): number {
  if (!content?.includes('<<<<<<<')) return 0;
  let regions = 0;
  let last = '>';
  for (const [line] of content
    .toString('latin1')
    .matchAll(/^(?:<{7,64}(?= |\r?$)|={7,64}(?=\r?$)|>{7,64}(?= |\r?$))/gm)) {
    const marker = line.charAt(0);
    if (last + marker === '=>') regions++;
    if (marker === '<' || last + marker === '<=' || last + marker === '=>') last = marker;
  }
  return regions;
}

/** As git decides it. */
export function isBinary(content: Buffer | undefined): boolean {
  return content?.subarray(0, 8000).includes(0) ?? false;
}
