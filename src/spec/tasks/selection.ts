import type { Candidate } from './candidates.ts';
import { familyOf, idFromText, idResolver } from './ids.ts';
import { ancestry, type Heading, isInPhase } from './sections.ts';

export type Chosen = Candidate & { id: string };

/** Sections that speak about tasks without holding any. */
const COMMENTARY =
  /depend|parallel|example|summary|notes|strategy|coverage|mapping|traceab|依存|依赖|並列|并行|의존|병렬/i;
const NUMBERING = /^(?:\*\*)?(\d{1,4}(?:\.\d{1,3}){0,3}[a-z]?)[.):]?(?:\*\*)? +/;

/**
 * Decides which candidates are tasks. A checkbox with an id is the surest form; a heading, a row and a bullet count
 * only where no surer form has that id, since lists also mention their tasks in plans, tables and notes.
 */
export function chooseTasks(candidates: readonly Candidate[]): { tasks: Chosen[]; unread: Candidate[] } {
  const named = candidates.filter((candidate): candidate is Chosen => candidate.id !== undefined);
  const eligible = withTaskFamily(named.filter(({ line }) => !line.quoted));
  const ofForm = (form: string): Chosen[] => eligible.filter((candidate) => candidate.form === form);
  let tasks = withoutRecaps(ofForm('checkbox'));
  for (const form of ['heading', 'row', 'bullet']) tasks = tasks.concat(admitted(ofForm(form), tasks));
  const boxes = candidates.filter(({ form, line }) => form === 'checkbox' && !line.quoted);
  const isOutnumbered =
    tasks.length * 3 < boxes.length &&
    tasks.every(({ form, id }) => form !== 'heading' && (form !== 'checkbox' || familyOf(id) !== 'T'));
  if (tasks.length === 0 || isOutnumbered) tasks = withIdsOfTheirOwn(outermost(boxes));
  tasks.sort((a, b) => a.line.number - b.line.number);
  return { tasks, unread: lookLikeTasks(candidates, tasks) };
}

/** `PAY-001` names a task where it is the list's own kind of id, or stands among tasks. `HTTP-2 works` does not. */
function withTaskFamily(named: readonly Chosen[]): Chosen[] {
  const plain = named.filter(({ id, form }) => familyOf(id) === 'T' && (form === 'checkbox' || form === 'heading'));
  if (plain.length === named.length) return plain;
  const members = new Map<string, Set<string>>();
  const keyOf = ({ form, id }: Chosen): string => `${form} ${familyOf(id)}`;
  for (const one of named) members.set(keyOf(one), (members.get(keyOf(one)) ?? new Set<string>()).add(one.id));
  const hasHeadingTasks = plain.some(({ form }) => form === 'heading') && plain.every(({ form }) => form === 'heading');
  return named.filter((one) => {
    if (familyOf(one.id) === 'T') return true;
    const isPadded = /\D0\d/.test(one.id);
    const isFamily = isPadded || (members.get(keyOf(one))?.size ?? 0) > 1;
    if (plain.length === 0)
      return isFamily && (one.form === 'checkbox' || one.form === 'heading' || (isPadded && one.marks.length > 0));
    return isPadded && !hasHeadingTasks && one.form === 'checkbox' && one.line.depth <= 1 && isInPhase(one.under);
  });
}

/** Leaves out boxes that sum up other tasks: `- [x] T001-T005 are done`. */
function withoutRecaps(boxes: readonly Chosen[]): Chosen[] {
  const isSeveral = ({ id, listsIds }: Chosen): boolean => listsIds || firstOf(id) !== id;
  const find = idResolver(boxes.filter((box) => !isSeveral(box)).map(({ id }) => id));
  return boxes.filter((box) => !isSeveral(box) || find(firstOf(box.id)) === undefined);
}

function admitted(candidates: readonly Chosen[], surer: readonly Chosen[]): Chosen[] {
  if (candidates.length === 0) return [];
  const find = idResolver(surer.map(({ id }) => id));
  const holdsTasks = new Set(surer.flatMap(({ under }) => ancestry(under).map(({ line }) => line)));
  const taskHeadings = new Set(surer.map(({ line }) => line));
  const runs = new Set(surer.filter(({ form }) => form === 'checkbox').map(({ run }) => run));
  const fresh = withoutRecaps(candidates).filter((one) => {
    if (one.listsIds || find(firstOf(one.id)) !== undefined) return false;
    if (one.form === 'heading') return !holdsTasks.has(one.line) && (surer.length === 0 || !isCommentary(one.under));
    if (ancestry(one.under).some(({ line }) => taskHeadings.has(line))) return false;
    const isMarked = one.marks.length > 0 || one.struck;
    if (surer.length === 0) return isMarked || !isCommentary(one.under);
    if (one.form === 'bullet' && one.line.depth > 1) return false;
    return isMarked ? isInPhase(one.under) || runs.has(one.run) || !isCommentary(one.under) : false;
  });
  return candidates[0]?.form === 'heading' ? withoutGroups(fresh) : firstUses(fresh);
}

/** `## Task 1` over `### T001` is a group, and so is `## T1` over `### T1.1`. */
function withoutGroups(headings: readonly Chosen[]): Chosen[] {
  const groups = new Set(headings.flatMap(({ under }) => ancestry(under).map(({ line }) => line)));
  return headings.filter(({ line }) => !groups.has(line));
}

function firstUses(candidates: readonly Chosen[]): Chosen[] {
  const byId = new Map<string, Chosen>();
  for (const one of candidates) {
    const known = byId.get(one.id);
    if (!known || (known.marks.length === 0 && one.marks.length > 0)) byId.set(one.id, one);
  }
  return [...byId.values()];
}

function outermost(boxes: readonly Candidate[]): Candidate[] {
  let parent: Candidate | undefined;
  return boxes.filter((box) => {
    if (parent?.run === box.run && box.line.depth > parent.line.depth) return false;
    parent = box;
    return box.title !== '';
  });
}

/** In a list without ids, numbers that tell all its tasks apart serve as ids. Otherwise the words do. */
function withIdsOfTheirOwn(boxes: readonly Candidate[]): Chosen[] {
  const numbers = boxes.map(({ title }) => NUMBERING.exec(title));
  const isNumbered = new Set(numbers.map((found) => found?.[1])).size === boxes.length && numbers.every(Boolean);
  return boxes.map((box, index) => {
    const [whole = '', number] = (isNumbered && boxes.length > 1 && numbers[index]) || [];
    const title = box.id ? `${box.id} ${box.title}` : box.title.slice(whole.length);
    return { ...box, id: number ?? idFromText(title), title };
  });
}

function lookLikeTasks(candidates: readonly Candidate[], tasks: readonly Chosen[]): Candidate[] {
  const taken = new Set(tasks.map(({ line }) => line));
  const find = idResolver(tasks.map(({ id }) => id));
  const depths = new Map(tasks.filter(({ form }) => form === 'checkbox').map(({ run, line }) => [run, line.depth]));
  const holdsTasks = new Set(tasks.flatMap(({ under }) => ancestry(under).map(({ line }) => line)));
  return candidates.filter(({ id, form, line, run, under, box }) => {
    if (taken.has(line) || holdsTasks.has(line)) return false;
    const isBesideTasks = depths.get(run) === line.depth;
    if (id !== undefined && familyOf(id) === 'T') {
      return (
        find(firstOf(id)) === undefined &&
        (box !== undefined || isBesideTasks || (line.depth <= 1 && !isCommentary(under)))
      );
    }
    const isNumbered = form === 'bullet' && line.marker.length > 1;
    return (form === 'checkbox' || isNumbered) && (isBesideTasks || (tasks.length === 0 && !isCommentary(under)));
  });
}

function firstOf(id: string): string {
  return id.replace(/(?<=\d[a-z]?) ?(?:[-–—~〜]|\.\.) ?(?:[A-Z]+-?)?\d[\w.]*$/, '');
}

function isCommentary(heading: Heading | undefined): boolean {
  return !isInPhase(heading) && ancestry(heading).some(({ title, line }) => line.level > 1 && COMMENTARY.test(title));
}
