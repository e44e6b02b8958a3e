import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { listSome, plural } from '../../../project/wording.ts';
import type { TaskCard, TasksView } from '../../views/shapes.ts';
import { Icon } from '../parts/icon.tsx';
import { Agent, Inline } from '../parts/labels.tsx';
import { Problem } from '../parts/states.tsx';
import { href, type Route } from '../route.ts';
import { isFinished, STAGES, type Stage, stageOf } from '../stages.ts';
import { Diagram } from './diagram.tsx';
import { type Lane, LaneProgress, PhaseMap } from './phase-map.tsx';
import { withoutShortcuts } from './steps.ts';

/** Up to here all is drawn at once, so that Tab and the browser's search reach every task. */
const MAX_EAGER_TASKS = 200;
/** Past this, a map of the phases is no quicker to take in than their list. */
const MAX_MAPPED_PHASES = 30;
const MAX_CYCLES_NAMED = 5;

export function Graph({
  view: { tasks, phases, chain, cycles },
  route,
}: {
  view: TasksView;
  route: Route;
}): JSX.Element {
  const lanes = [...Map.groupBy(tasks, ({ phase }) => phase)].map(
    ([index, tasks]): Lane => ({ index, title: phases[index] || 'Tasks', tasks }),
  );
  // Finished phases start folded. One that finishes while the reader watches stays as it is.
  const [folded, setFolded] = useState(
    () => new Set(lanes.filter((lane) => chain.length > 0 && lane.tasks.every(isFinished)).map(({ index }) => index)),
  );
  const fold = (index: number, shut: boolean): void =>
    setFolded(new Set(shut ? [...folded, index] : [...folded].filter((other) => other !== index)));
  const reveal = (index: number): void => {
    fold(index, false);
    const heading = document.getElementById(`lane-${index}`);
    heading?.focus();
    heading?.scrollIntoView();
  };

  const byId = new Map(tasks.map((task) => [task.id, task]));
  const steps = useMemo(() => new Map(withoutShortcuts(tasks).map((step) => [step.id, step])), [tasks]);
  const nextOnChain = new Map(chain.map((id, at) => [id, chain[at + 1]]));
  const node = (id: string): JSX.Element | undefined => {
    const task = byId.get(id);
    return task && <TaskNode task={task} onChain={nextOnChain.has(id)} route={route} />;
  };
  const inUse = new Set(tasks.map(stageOf));

  return (
    <>
      <div class="toolbar">
        <span>
          {chain.length > 0 ? (
            <>
              <Icon name="chain" /> The longest chain has {plural(chain.length, 'task')} to go
            </>
          ) : (
            'No task is left to do.'
          )}
        </span>
        <span class="legend">
          {(Object.keys(STAGES) as Stage[])
            .filter((stage) => inUse.has(stage))
            .map((stage) => (
              <span key={stage} data-stage={stage}>
                <Icon name={stage} />
                {STAGES[stage]}
              </span>
            ))}
        </span>
      </div>
      {cycles.slice(0, MAX_CYCLES_NAMED).map((cycle) => (
        <Problem key={cycle[0]}>{listSome(cycle)} wait on each other. Remove one of their dependencies.</Problem>
      ))}
      {lanes.length > 1 && lanes.length <= MAX_MAPPED_PHASES && (
        <PhaseMap lanes={lanes} chain={chain} onChoose={reveal} />
      )}
      {lanes.map((lane) => {
        const open = !folded.has(lane.index);
        return (
          <section key={lane.index} class="panel lane">
            <h2>
              <button
                type="button"
                id={`lane-${lane.index}`}
                aria-expanded={open}
                onClick={() => fold(lane.index, open)}
              >
                <span class="clip">{lane.title}</span>
                <LaneProgress {...lane} />
              </button>
            </h2>
            {open && (
              <Diagram
                steps={lane.tasks.flatMap(({ id }) => steps.get(id) ?? [])}
                eager={tasks.length <= MAX_EAGER_TASKS}
                node={node}
                nameOf={String}
                nextOnChain={nextOnChain}
              />
            )}
          </section>
        );
      })}
    </>
  );
}

function TaskNode({ task, onChain, route }: { task: TaskCard; onChain: boolean; route: Route }): JSX.Element {
  const stage = stageOf(task);
  const state = `${STAGES[stage]}${onChain ? ', on the longest chain' : ''}`;
  return (
    <a
      class="node"
      data-stage={stage}
      href={href({ ...route, task: task.id })}
      title={`${task.id} (${state}): ${task.title}`}
    >
      <span class="card-head">
        <Icon name={stage} />
        <span class="id clip">{task.id}</span>
        {onChain && <Icon name="chain" />}
        {task.hold && <Agent name={task.hold.agent} />}
      </span>
      <span class="node-title">
        <Inline text={task.title} />
      </span>
    </a>
  );
}
