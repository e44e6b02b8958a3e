import { decode } from '../../project/encoding.ts';

const MARKER = /^(?:<{7,64}(?= |\r?$)|={7,64}(?=\r?$)|>{7,64}(?= |\r?$))/gm;
const UTF16_MARK = /^(fffe|feff)$/;

/** Where a region's three marker lines start. */
interface Region {
  opening: number;
  divider: number;
  closing: number;
}

/** The number of whole conflict regions: an opening marker, a divider and a closing marker, in that order. */
export function countRegions(content: Buffer | undefined): number {
  if (!content) return 0;
  if (UTF16_MARK.test(content.toString('hex', 0, 2))) return findRegions(decode(content).text).length;
  return content.includes('<<<<<<<') ? findRegions(content.toString('latin1')).length : 0;
}

/** The text with each region replaced by one of its halves. */
export function keepHalves(text: string, half: 'upper' | 'lower'): string {
  const nextLine = (position: number): number => text.indexOf('\n', position) + 1 || text.length;
  let [kept, position] = ['', 0];
  for (const { opening, divider, closing } of findRegions(text)) {
    // In the diff3 style, the common ancestor follows the upper half.
    const [upper] = text.slice(nextLine(opening), divider).split(/^\|{7}/m);
    kept += text.slice(position, opening) + (half === 'upper' ? upper : text.slice(nextLine(divider), closing));
    position = nextLine(closing);
  }
  return kept + text.slice(position);
}

/** As git decides it. */
export function isBinary(content: Buffer | undefined): boolean {
  return content?.subarray(0, 8000).includes(0) ?? false;
}

function findRegions(text: string): Region[] {
  const regions: Region[] = [];
  let open: { opening: number; divider?: number } | undefined;
  for (const { 0: marker, index } of text.matchAll(MARKER)) {
    if (marker.startsWith('<')) open = { opening: index };
    else if (open && marker.startsWith('=')) open.divider ??= index;
    else if (open?.divider !== undefined) {
      regions.push({ opening: open.opening, divider: open.divider, closing: index });
      open = undefined;
    }
  }
  return regions;
}
