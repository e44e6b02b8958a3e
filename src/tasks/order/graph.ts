import { memoized } from '../../project/file-cache.ts';
import type { Outline, Task, TaskList } from '../../spec/tasks/model.ts';
import { components, type Edges } from './components.ts';

export type StoryOrder = 'parallel' | 'sequential';

/**
 * What waits for what. The first nodes are the tasks, in list order. The rest are barriers, which stand for "all of
 * these" and keep the graph linear in size. A barrier has edges to tasks and to earlier barriers only.
 */
export interface TaskGraph {
  readonly ids: readonly string[];
  readonly positions: ReadonlyMap<string, number>;
  readonly waitsFor: Edges;
  /** The stated part of each task's edges. */
  readonly stated: Edges;
}

const graphs = memoized((_outline: Outline): Partial<Record<StoryOrder, TaskGraph>> => ({}));

/** The graph does not depend on which tasks are done, so one serves until the list's structure changes. */
export function taskGraph(list: TaskList, stories: StoryOrder): TaskGraph {
  const known = graphs(list.outline);
  known[stories] ??= buildGraph(list, stories);
  return known[stories];
}

function buildGraph(list: TaskList, stories: StoryOrder): TaskGraph {
  const { positions } = list.outline;
  const ids = list.tasks.map(({ id }) => id);
  const stated = list.tasks.map(({ dependsOn }) => dependsOn.flatMap((id) => positions.get(id) ?? []));
  if (list.source === 'board') return { ids, positions, stated, waitsFor: stated };
  const waitsFor: (readonly number[])[] = [...stated];
  const barrier = (members: readonly number[]): number[] =>
    members.length > 1 ? [waitsFor.push(members) - 1] : [...members];
  const implied = impliedWaits(list, stories, barrier, new Map());
  for (const [task, needs] of stated.entries()) waitsFor[task] = [...needs, ...(implied[task] ?? [])];

  const hasForwardEdge = stated.some((needs, task) => needs.some((need) => need > task));
  const knots = hasForwardEdge ? components(waitsFor).filter((members) => members.length > 1) : [];
  if (knots.length > 0) {
    const yielding = impliedWaits(list, stories, barrier, postponements(stated, knots));
    for (const task of knots.flat())
      if (task < ids.length) waitsFor[task] = [...(stated[task] ?? []), ...(yielding[task] ?? [])];
  }
  return { ids, positions, stated, waitsFor };
}

/**
 * Where stated dependencies contradict the order of the file, they win: a task that needs a later one is waited for
 * as if it stood after that one. Gives, for each such task, the task that it comes after.
 */
function postponements(stated: Edges, knots: readonly number[][]): Map<number, number> {
  const knotOf = new Map(knots.flatMap((members, knot) => members.map((member) => [member, knot] as const)));
  const inKnots = stated.map((needs, task) =>
    needs.filter((need) => knotOf.has(task) && knotOf.get(need) === knotOf.get(task)),
  );
  const places = new Map<number, number>();
  for (const members of components(inKnots)) {
    const reached = members.flatMap((task) => [task, ...(inKnots[task] ?? []).map((need) => places.get(need) ?? need)]);
    const place = reached.reduce((a, b) => Math.max(a, b));
    for (const task of members) if (place > task) places.set(task, place);
  }
  return places;
}

/** For each task, the nodes that it waits for because of where it stands. */
function impliedWaits(
  { tasks, outline }: TaskList,
  order: StoryOrder,
  barrier: (members: readonly number[]) => number[],
  postponed: ReadonlyMap<number, number>,
): number[][] {
  const arrivals = tasks.map((_, task): number[] => (postponed.has(task) ? [] : [task]));
  for (const [task, place] of postponed) arrivals[place]?.push(task);
  const waits: number[][] = [];
  const phaseEnds: number[][] = [];
  const storyEnds = new Map<string, number[]>();
  let allPhases: number[] = [];
  let groundwork: number[] | undefined;
  for (const { stories, after, taskIds } of outline.phases) {
    const isFree = stories.length > 0 && order === 'parallel';
    if (isFree) groundwork ??= allPhases;
    const earlier = [...after.map((phase) => phaseEnds[phase]), ...stories.map((story) => storyEnds.get(story))];
    const start = isFree ? barrier([groundwork, ...earlier].flatMap((end) => end ?? [])) : allPhases;
    let allSoFar = start;
    let subsections = start;
    let lastInTurn: number[] = [];
    const first = waits.length;
    for (let index = first; index < first + taskIds.length; index++) {
      const { parallel, subsection } = tasks[index] as Task;
      if (index > first && subsection !== tasks[index - 1]?.subsection) subsections = allSoFar;
      waits.push(parallel ? [...subsections, ...lastInTurn] : allSoFar);
      if (!parallel && !postponed.has(index)) lastInTurn = [index];
      allSoFar = barrier([...allSoFar, ...(arrivals[index] ?? [])]);
    }
    phaseEnds.push(allSoFar);
    for (const story of stories) storyEnds.set(story, allSoFar);
    allPhases = isFree ? barrier([...allPhases, ...allSoFar]) : allSoFar;
  }
  return waits;
}
