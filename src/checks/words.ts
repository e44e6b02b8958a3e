import { grouped } from '../project/groups.ts';

const COMMON = new Set(
  `about after all also and any are been before both but can does each for from has have into its may more must not only
  other per shall should such system than that the their them then there these they this those use user using via was
  when where which while will with within without add create implement update ensure allow support provide able test new
  del las los para por con que una debe deve sistema usuario`.split(/\s+/),
);
const UNSPACED = /[\p{Script=Han}\p{Script=Katakana}\p{Script=Hangul}ー]+/gu;

/** The telling words of a text, cut to their stems. Scripts that set no spaces give pairs of characters. */
export function wordsOf(text: string): Set<string> {
  const words = new Set<string>();
  const spaced = text.slice(0, 2000).replace(UNSPACED, (run) => {
    for (let index = 0; index + 1 < run.length; index++) words.add(run.slice(index, index + 2));
    return ' ';
  });
  const parted = spaced.replace(/([a-z])([A-Z])/g, '$1 $2').toLowerCase();
  for (const [word] of parted.matchAll(/[^\P{L}\p{Script=Hiragana}]{3,}/gu)) {
    if (!COMMON.has(word) && !COMMON.has(word.replace(/s$/, ''))) words.add(stemOf(word));
  }
  return words;
}

function stemOf(word: string): string {
  return word.replace(/(?<=.{3})(?:ions?|ing|ies|e[sd]?|y|(?<!s)s)$/, '').slice(0, 7);
}

export interface Neighbour {
  index: number;
  shared: number;
  /** The share of the words' weight that it has too. A rare word weighs more. */
  share: number;
}

/** A word in more texts than this tells nothing, and leaving it out keeps a search's cost bounded. */
const MAX_HOLDERS = 40;

/** Gives a function that finds the texts that share words with another, closest first. */
export function wordIndex(texts: readonly ReadonlySet<string>[]): (words: ReadonlySet<string>) => Neighbour[] {
  const holders = grouped(texts.keys(), (index) => texts[index] ?? []);
  return (words) => {
    const found = new Map<number, Neighbour>();
    let total = 0;
    for (const word of words) {
      const holding = holders.get(word) ?? [];
      if (holding.length > MAX_HOLDERS) continue;
      const weight = Math.log(1 + texts.length / Math.max(holding.length, 2));
      total += weight;
      for (const index of holding) {
        const { shared = 0, share = 0 } = found.get(index) ?? {};
        found.set(index, { index, shared: shared + 1, share: share + weight });
      }
    }
    return [...found.values()]
      .map((neighbour) => ({ ...neighbour, share: neighbour.share / total }))
      .sort((a, b) => b.share - a.share || a.index - b.index);
  };
}
