import type { JSX } from 'preact';
import type { TaskCard } from '../../views/shapes.ts';
import { Progress } from '../parts/progress.tsx';
import { isFinished, stageOf } from '../stages.ts';
import { Diagram } from './diagram.tsx';
import { withoutShortcuts } from './steps.ts';

export interface Lane {
  index: number;
  title: string;
  tasks: TaskCard[];
}

interface Props {
  lanes: Lane[];
  chain: string[];
  onChoose(index: number): void;
}

export function LaneProgress({ tasks }: Lane): JSX.Element {
  return <Progress done={tasks.filter(isFinished).length} total={tasks.length} />;
}

/** The whole feature at a glance: a box for each phase, with an arrow wherever its tasks wait for another's. */
export function PhaseMap({ lanes, chain, onChoose }: Props): JSX.Element {
  const laneOf = new Map(lanes.flatMap(({ index, tasks }) => tasks.map(({ id }) => [id, String(index)] as const)));
  const lanesOf = (ids: string[]): string[] => [...new Set(ids.flatMap((id) => laneOf.get(id) ?? []))];
  const byId = new Map(lanes.map((lane) => [String(lane.index), lane]));
  const steps = [...byId].map(([id, { tasks }]) => ({
    id,
    after: lanesOf(tasks.flatMap(({ after }) => after)).filter((other) => other !== id),
  }));
  const onChain = lanesOf(chain);

  const node = (id: string): JSX.Element | undefined => {
    const lane = byId.get(id);
    if (!lane) return undefined;
    const stages = lane.tasks.map(stageOf);
    const stage = (['claimed', 'review', 'ready', 'blocked', 'waiting'] as const).find((known) =>
      stages.includes(known),
    );
    return (
      <button
        type="button"
        class="node"
        data-stage={stage ?? 'done'}
        title={lane.title}
        onClick={() => onChoose(lane.index)}
      >
        <span class="node-title">{lane.title}</span>
        <LaneProgress {...lane} />
      </button>
    );
  };
  return (
    <section class="panel lane" aria-label="Phases">
      <Diagram
        eager
        steps={withoutShortcuts(steps)}
        node={node}
        nameOf={(id) => byId.get(id)?.title.split(':')[0] ?? id}
        nextOnChain={new Map(onChain.map((id, at) => [id, onChain[at + 1]]))}
      />
    </section>
  );
}
