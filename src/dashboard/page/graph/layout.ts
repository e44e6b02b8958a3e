import { Graph, layout } from '@dagrejs/dagre';
import { columnsOf, depthsOf, type Step } from './steps.ts';

export const CONNECTOR = { width: 82, height: 22 };
const JUNCTION = { width: 0, height: 0 };
export const GAP = 24;
const STEP_HEIGHT = 62;
const STEP_GAP = 12;

interface Point {
  x: number;
  y: number;
}

type Box = Point & { width: number; height: number };

export interface Picture {
  width: number;
  height: number;
  /** Each by its top left corner. */
  steps: (Box & { id: string })[];
  /** Each stands for steps outside this picture that come before. */
  connectors: (Box & { ids: string[] })[];
  /** An edge to or from a junction or a connector stands for all the steps behind that. */
  edges: { path: string; from: string[]; to: string[]; arrow: boolean }[];
}

/** About the room that a row will take, so that the page does not jump when it is drawn. */
export function guessHeight(steps: Step[]): number {
  return Math.max(...columnsOf(steps).map(({ length }) => length)) * (STEP_HEIGHT + STEP_GAP) - STEP_GAP;
}

export function drawRow(steps: Step[], stepWidth: number): Picture {
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: STEP_GAP, edgesep: 8, ranksep: GAP });
  const inRow = new Set(steps.map(({ id }) => id));
  const depths = depthsOf(steps);
  const edges: (Omit<Picture['edges'][number], 'path'> & { source: string; target: string })[] = [];
  const connectors: string[][] = [];
  const keyOf = (ids: string[]): string => JSON.stringify(ids);
  // Steps lie on every second rank, which leaves the first to connectors and those between to junctions.
  const connect = (source: string, target: string, minlen: number, from: string[], to: string[]): void => {
    graph.setEdge(source, target, { minlen });
    edges.push({ source, target, from, to, arrow: inRow.has(target) });
  };
  const bySources = (inside: boolean): { from: string[]; to: string[] }[] => {
    const sourcesOf = ({ after }: Step): string => keyOf(after.filter((id) => inRow.has(id) === inside));
    return [...Map.groupBy(steps, sourcesOf)]
      .map(([key, group]) => ({ from: JSON.parse(key) as string[], to: group.map(({ id }) => id) }))
      .filter(({ from }) => from.length > 0);
  };

  for (const { id } of steps) graph.setNode(id, { width: stepWidth, height: STEP_HEIGHT });
  for (const { from, to } of bySources(false)) {
    graph.setNode(keyOf(from), { ...CONNECTOR });
    connectors.push(from);
    for (const target of to) connect(keyOf(from), target, 1 + 2 * (depths.get(target) ?? 0), from, [target]);
  }
  for (const { from, to } of bySources(true)) {
    if (from.length === 1 || to.length === 1) {
      for (const source of from) for (const target of to) connect(source, target, 2, [source], [target]);
      continue;
    }
    graph.setNode(keyOf(from), { ...JUNCTION });
    for (const source of from) connect(source, keyOf(from), 1, [source], to);
    for (const target of to) connect(keyOf(from), target, 1, from, [target]);
  }
  // Readers look for tasks in the order of the file, which is worth a few crossings.
  layout(graph, { disableOptimalOrderHeuristic: true });

  const boxOf = (key: string): Box => {
    const { x, y, width, height } = graph.node(key) as Box;
    return { x: x - width / 2, y: y - height / 2, width, height };
  };
  const columns = new Set(steps.map(({ id }) => Math.round(graph.node(id).x)));
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    steps: steps.map(({ id }) => ({ id, ...boxOf(id) })),
    connectors: connectors.map((ids) => ({ ids, ...boxOf(keyOf(ids)) })),
    edges: edges.map(({ source, target, ...edge }) => {
      const bends = (graph.edge(source, target).points as Point[]).slice(1, -1);
      const passes = bends.filter(({ x }) => columns.has(Math.round(x)));
      return { ...edge, path: curve(boxOf(source), passes, boxOf(target), stepWidth) };
    }),
  };
}

/** Leaves and enters boxes level, and runs straight past each column on the way, through the gap left for it. */
function curve(source: Box, passes: Point[], target: Box, stepWidth: number): string {
  let at = { x: source.x + source.width, y: source.y + source.height / 2 };
  const bendTo = ({ x, y }: Point): string => `C${(at.x + x) / 2} ${at.y} ${(at.x + x) / 2} ${y} ${x} ${y}`;
  let path = `M${at.x} ${at.y}`;
  for (const { x, y } of passes) {
    path += `${bendTo({ x: x - stepWidth / 2, y })}h${stepWidth}`;
    at = { x: x + stepWidth / 2, y };
  }
  const end = { x: target.x, y: target.y + target.height / 2 };
  const straight = target.width > 0 ? 6 : 0;
  return `${path}${bendTo({ ...end, x: end.x - straight })}H${end.x}`;
}
