import type { IdList, Mention } from './mentions.ts';

/** `waiting` must wait for `needed`. A loose wording is believed only where it agrees with the order of the file. */
export interface Statement {
  /** Absent: the task whose text this is. */
  waiting?: Mention[];
  needed?: Mention[];
  firm: boolean;
  arrow?: boolean;
}

export const DEPENDS =
  'depend(?:s|ing|ent)?(?: (?:up)?on)?|dependenc(?:y|ies)(?: on)?|deps?|blocked by|prereq(?:uisite)?s?|waits? (?:for|on)|' +
  'depende(?:m|n)? d[eoa]s?|depend[eê]ncias?|dépend(?:ent)? de|dépendances?|abhängig von|abhängigkeit(?:en)?|' +
  'зависит от|зависимости|依赖于?|依賴於?|依存(?:関係|タスク)?|前提|前置|의존성?|선행';
const FOLLOWS = 'after|requires?|needs?|después de|após|depois de|après|nach|после|requiere|requer';
const PRECEDES = 'before|blocks?|unblocks?|precedes?|antes de|avant|先于|阻塞';
const FILLER = "(?: (?:the |both |all of |completion of |tasks? |only |US\\d+'s ){0,3})?";
const ending = (verbs: string): RegExp => new RegExp(`(?<![a-z-])(?:${verbs}) ?[:：]?${FILLER}[ (]?$`, 'i');

const ENDS_DEPENDING = ending(DEPENDS);
const ENDS_FOLLOWING = ending(FOLLOWS);
const ENDS_BLOCKING = ending('blocks');
/** In Japanese, Korean and Chinese the verb follows the id. */
const TRAILING_VERB = /^ ?(?:に依存|の?完了後|の後|에 의존|완료 후|이후|完成后|之后)(?!し[なま][いせ]|하지)/;
const NEGATED = /(?:\b(?:no|not|never|without|nor|não|sin|sem|не)\b|n't|[不无無])[^,;.()]{0,16}$/i;
const OPENS_CLAUSE = /(?:^|[(（[;,.—–|-]) ?(?:(?:must |should )?(?:runs? |starts? |do )?)$/i;

const ARROW = /→|⟶|⇒|➔|➜|[-=─]>|─[▶►]/;
const BACK_ARROW = /←|<-/;
const SENTENCE_END = /[;；。]|[.!?](?: |$)|\|/;
const WAITS = new RegExp(`(?<![a-z-])(?:${DEPENDS}|${FOLLOWS})(?![a-z])`, 'i');
const LEADS = new RegExp(`(?<![a-z-])(?:${PRECEDES})(?![a-z])`, 'i');
const AUXILIARY =
  /\b(?:must|should|can|only|all|both|be|is|are|runs?|starts?|comes?|complete[sd]?|finish(?:es)?|done|tasks?)\b|[^\p{L}]/giu;
const MAX_GAP = 70;

/** What a task's own text says: `(depends on T004)`, `after T012`, `blocks T020`. */
export function ownStatements(lists: readonly IdList[]): Statement[] {
  return lists.flatMap(({ mentions, before: whole, after }): Statement[] => {
    const before = whole.slice(-MAX_GAP);
    const [depends, follows, blocks] = [ENDS_DEPENDING, ENDS_FOLLOWING, ENDS_BLOCKING].map((verb) => verb.exec(before));
    const lead = before.slice(0, (depends ?? follows ?? blocks)?.index);
    if (!depends && !follows && !blocks) return TRAILING_VERB.test(after) ? [{ needed: mentions, firm: false }] : [];
    if (NEGATED.test(lead)) return [];
    const opensClause = OPENS_CLAUSE.test(lead);
    if (blocks) return opensClause ? [{ waiting: mentions, firm: true }] : [];
    return [{ needed: mentions, firm: Boolean(depends) || opensClause }];
  });
}

/** What a line says about tasks that it names: `T003 → T004`, `T003 before T004`, `T004 depends on T003`. */
export function relations(lists: readonly IdList[]): Statement[] {
  const links = lists.slice(1).map((list) => linkOf(list));
  return links.flatMap((link, index): Statement[] => {
    if (!link) return [];
    // In `T002 after T001, T004 after T003`, the comma parts two statements.
    const [left = [], right = []] = [lists[index]?.mentions, lists[index + 1]?.mentions];
    const isCut = (other: Link | undefined): boolean => other !== undefined && !(other.spacedArrow && link.spacedArrow);
    const subject = isCut(links[index - 1]) ? left.slice(Math.max(0, lastComma(left))) : left;
    const object = isCut(links[index + 1]) && lastComma(right) > 0 ? right.slice(0, lastComma(right)) : right;
    const [waiting, needed] = link.leftWaits ? [subject, object] : [object, subject];
    return [{ waiting, needed, firm: link.firm, arrow: link.arrow }];
  });
}

interface Link {
  leftWaits: boolean;
  firm: boolean;
  arrow?: boolean;
  spacedArrow?: boolean;
}

function linkOf({ before: gap, after }: IdList): Link | undefined {
  if (gap.length > MAX_GAP || SENTENCE_END.test(gap.replace(/>\|[^|]*\||\.->/g, '>'))) return undefined;
  const isBare = (verb: RegExp): boolean => gap.replace(verb, '').replace(AUXILIARY, '') === '';
  if (ARROW.test(gap)) return { leftWaits: false, firm: isBare(ARROW), arrow: true, spacedArrow: gap.endsWith(' ') };
  if (BACK_ARROW.test(gap)) return { leftWaits: true, firm: isBare(BACK_ARROW) };
  if (/^ ?[はがは은는]/.test(gap) && TRAILING_VERB.test(after)) return { leftWaits: true, firm: false };
  if (TRAILING_VERB.test(gap) && !gap.includes('依存')) return { leftWaits: false, firm: false };
  const [waits, leads] = [WAITS.exec(gap), LEADS.exec(gap)];
  const verb = waits ?? leads;
  if (!verb || (waits && leads) || NEGATED.test(gap.slice(0, verb.index))) return undefined;
  // Past a comma or a contrast, the next id belongs to another statement.
  if (/[,，]|\b(?:but|while|parallel|independent|not)\b/i.test(gap.slice(verb.index))) return undefined;
  return { leftWaits: Boolean(waits), firm: isBare(waits ? WAITS : LEADS) };
}

function lastComma(mentions: readonly Mention[]): number {
  return mentions.findLastIndex(({ afterComma }) => afterComma);
}
