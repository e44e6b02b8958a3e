import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { plural } from '../../../project/wording.ts';
import type { TaskCard, TasksView } from '../../views/shapes.ts';
import { Icon } from '../parts/icon.tsx';
import { Holder, Inline } from '../parts/labels.tsx';
import { useFilter, useFirst } from '../parts/lists.tsx';
import { href, type Route } from '../route.ts';
import { STAGES, type Stage, stageOf } from '../stages.ts';
import { moveFocus } from './arrow-keys.ts';

const CARDS_AT_FIRST = 30;

/** What an empty column says. The other columns appear only when they have a task. */
const WHEN_EMPTY: Partial<Record<Stage, string>> = {
  waiting: 'No task waits on another.',
  ready: 'No task is free to claim.',
  claimed: 'No agent holds a task.',
  done: 'Nothing is done yet.',
};

export function Board({ view: { tasks, phases, chain }, route }: { view: TasksView; route: Route }): JSX.Element {
  const [filterBox, matches] = useFilter('Filter by words, story, phase or agent');
  const shown = tasks.filter(({ id, title, stories, phase, hold }) =>
    matches(id, title, ...stories, phases[phase], hold?.agent),
  );
  const byStage = Map.groupBy(shown, stageOf);
  const inUse = new Set(tasks.map(stageOf));
  const stages = (Object.keys(STAGES) as Stage[]).filter((stage) => WHEN_EMPTY[stage] || inUse.has(stage));
  const onChain = new Set(chain);
  const filtered = shown.length < tasks.length;

  const board = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => board.current?.addEventListener('keydown', moveFocus), []);

  return (
    <>
      <div class="toolbar">
        {filterBox}
        <span class="muted" role="status">
          {filtered && `${shown.length} of `}
          {plural(tasks.length, 'task')}
        </span>
        {chain.length > 1 && (
          <span class="legend">
            <span>
              <Icon name="chain" />
              On the longest chain
            </span>
          </span>
        )}
      </div>
      <div class="board" ref={board}>
        {stages.map((stage) => (
          <Column
            key={stage}
            stage={stage}
            tasks={byStage.get(stage) ?? []}
            whenEmpty={filtered ? 'No match.' : WHEN_EMPTY[stage]}
            onChain={onChain}
            route={route}
          />
        ))}
      </div>
    </>
  );
}

interface ColumnProps {
  stage: Stage;
  tasks: TaskCard[];
  whenEmpty?: string;
  onChain: Set<string>;
  route: Route;
}

function Column({ stage, tasks, whenEmpty, onChain, route }: ColumnProps): JSX.Element {
  // Work moves down the list, so the last tasks done are the news.
  const [shown, more] = useFirst(stage === 'done' ? tasks.toReversed() : tasks, CARDS_AT_FIRST);
  return (
    <section class="column" data-stage={stage} aria-label={STAGES[stage]}>
      <h2>
        <Icon name={stage} />
        {STAGES[stage]}
        <span class="count">{tasks.length}</span>
      </h2>
      {tasks.length === 0 && <p class="muted">{whenEmpty}</p>}
      {shown.map((task) => (
        <Card key={task.id} task={task} onChain={onChain.has(task.id)} route={route} />
      ))}
      {more}
    </section>
  );
}

function Card({ task, onChain, route }: { task: TaskCard; onChain: boolean; route: Route }): JSX.Element {
  return (
    <a class="card" href={href({ ...route, task: task.id })}>
      <span class="card-head">
        <span class="id clip">{task.id}</span>
        {onChain && (
          <span role="img" aria-label="On the longest chain">
            <Icon name="chain" />
          </span>
        )}
        <Tags task={task} />
      </span>
      <span class="card-title">
        <Inline text={task.title} />
      </span>
      {task.note && <span class="note">{task.note}</span>}
      {task.unmerged && <span class="note">Not merged yet: {task.unmerged}</span>}
      {task.hold && <Holder hold={task.hold} />}
    </a>
  );
}

export function Tags({ task: { stories, parallel } }: { task: TaskCard }): JSX.Element {
  return (
    <span class="tags">
      {stories.map((story) => (
        <span key={story} class="tag">
          {story}
        </span>
      ))}
      {parallel && (
        <span class="tag" title="Can run in parallel">
          P
        </span>
      )}
    </span>
  );
}
