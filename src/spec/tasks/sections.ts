import { type Line, unescaped } from '../lines.ts';

export interface Heading {
  line: Line;
  title: string;
  parent?: Heading;
  namesPhase: boolean;
}

const PHASE_WORD = 'phase|fase|etapa|étape|stage|фаза|этап|フェーズ|阶段|階段|단계|페이즈';
const PHASE = new RegExp(
  String.raw`^[^\p{L}]{0,8}(?:(?:${PHASE_WORD}) ?(?:\d|[A-Z]{1,4}(?![a-z])|final|[一二三四五六七八九十])|(?:final|last) phase|第?[\d一二三四五六七八九十]{1,3} ?(?:${PHASE_WORD}))`,
  'iu',
);
const NOT_PHASE = /^\W*phase (?:dep|ord|sum|ove|bre|com|gat|seq|sta)/i;

/** For each line, the innermost heading that it is or stands under. */
export function headingsByLine(lines: readonly Line[]): (Heading | undefined)[] {
  let current: Heading | undefined;
  return lines.map((line) => {
    // A rule straight under a labelled line underlines it by accident.
    if (line.kind !== 'heading' || line.quoted || (line.text.startsWith('**') && line.content.includes(':')))
      return current;
    let parent = current;
    while (parent && parent.line.level >= line.level) parent = parent.parent;
    const title = unescaped(line.content)
      .replace(/~~|\*\*/g, '')
      .replace(/ {2,}/g, ' ');
    current = { line, title, parent, namesPhase: PHASE.test(title) && !NOT_PHASE.test(title) };
    return current;
  });
}

/** The innermost heading above the line with this index. */
export function headingAt(headings: readonly (Heading | undefined)[], index: number): Heading | undefined {
  const heading = headings[index];
  return heading?.line.number === index + 1 ? heading.parent : heading;
}

/** The heading and those above it, outermost first. */
export function ancestry(heading: Heading | undefined): Heading[] {
  const chain: Heading[] = [];
  for (let above = heading; above; above = above.parent) chain.unshift(above);
  return chain;
}

export function isInPhase(heading: Heading | undefined): boolean {
  return heading !== undefined && (heading.namesPhase || isInPhase(heading.parent));
}

/**
 * Which heading is the phase of the tasks under a heading: the outermost that calls itself one, else the outermost
 * that sets some tasks apart from others.
 */
export function phaseFinder(
  used: readonly (Heading | undefined)[],
): (under: Heading | undefined) => Heading | undefined {
  const chains = [...new Set(used)].map(ancestry);
  const common = (chains[0] ?? []).filter((heading, depth) => chains.every((chain) => chain[depth] === heading));
  const sharedPhase = common.findLast(({ namesPhase, line }) => namesPhase && line.level > 1);
  return (under) => {
    const own = ancestry(under).slice(common.length);
    const fallback = common.findLast(({ line }) => line.level > 1);
    return own.find(({ namesPhase }) => namesPhase) ?? sharedPhase ?? own[0] ?? fallback;
  };
}
