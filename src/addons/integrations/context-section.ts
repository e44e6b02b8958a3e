export interface Markers {
  start: string;
  end: string;
}

export const DEFAULT_MARKERS: Markers = { start: '<!-- SPECKIT START -->', end: '<!-- SPECKIT END -->' };

/** A marker's line, without its line end. */
interface Mark {
  side: keyof Markers;
  from: number;
  to: number;
}

/** The text between the markers, if there is a pair of them. */
export function sectionOf(text: string, markers: Markers): string | undefined {
  const pair = pairOf(findMarks(text, markers));
  return pair && text.slice(pair[0].to, pair[1].from);
}

export function hasMarker(text: string, markers: Markers): boolean {
  return findMarks(text, markers).length > 0;
}

/**
 * Puts `lines` between the markers. Only what stands between a pair of them is ever replaced: a marker without
 * its partner is given one right beside it, so the text around it stays the user's.
 */
export function withSection(text: string, lines: readonly string[], markers: Markers, eol: string): string {
  const body = eol + lines.join(eol) + eol;
  const marks = findMarks(text, markers);
  const pair = pairOf(marks);
  if (pair) return text.slice(0, pair[0].to) + body + text.slice(pair[1].from);
  const start = marks.findLast(({ side }) => side === 'start');
  if (start) return text.slice(0, start.to) + body + markers.end + text.slice(start.to);
  if (marks[0]) return text.slice(0, marks[0].from) + markers.start + body + text.slice(marks[0].from);
  const section = markers.start + body + markers.end;
  if (text === '') return section + eol;
  // A text without a final line end stays one, so that taking the section out restores it exactly.
  return text.endsWith('\n') ? text + eol + section + eol : text + eol + eol + section;
}

export function withoutSection(text: string, markers: Markers, eol: string): string {
  const pair = pairOf(findMarks(text, markers));
  if (!pair) return text;
  const [before, after] = [text.slice(0, pair[0].from), text.slice(pair[1].to)];
  if (after === '' && before.endsWith(eol + eol)) return before.slice(0, -2 * eol.length);
  return (before.endsWith(`\n${eol}`) ? before.slice(0, -eol.length) : before) + after.replace(/^\r?\n/, '');
}

/** The first start marker that an end marker follows with no other marker between them. */
function pairOf(marks: readonly Mark[]): [Mark, Mark] | undefined {
  const index = marks.findIndex(({ side }, at) => side === 'start' && marks[at + 1]?.side === 'end');
  return index < 0 ? undefined : (marks.slice(index, index + 2) as [Mark, Mark]);
}

/** A marker counts when it has a line to itself, outside any code block: elsewhere the user is writing about it. */
function findMarks(text: string, markers: Markers): Mark[] {
  const marks: Mark[] = [];
  let fence: { run: string; marksBefore: number } | undefined;
  for (const { 0: line, index: from } of text.matchAll(/[^\r\n]+/g)) {
    const content = line.trim();
    const run = /^(?:`{3,}(?!.*`)|~{3,})/.exec(content.slice(0, 200))?.[0];
    if (content === markers.start || content === markers.end) {
      marks.push({ side: content === markers.start ? 'start' : 'end', from, to: from + line.length });
    } else if (run && !fence) {
      fence = { run, marksBefore: marks.length };
    } else if (fence && run === content && run.startsWith(fence.run)) {
      marks.length = fence.marksBefore;
      fence = undefined;
    }
  }
  return marks;
}
