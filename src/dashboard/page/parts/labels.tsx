import type { JSX } from 'preact';
import type { Hold, Place, TaskCard } from '../../views/shapes.ts';
import { href, type Route } from '../route.ts';
import { STAGES, stageOf } from '../stages.ts';
import { Icon } from './icon.tsx';
import { useFirst } from './lists.tsx';
import { Lease } from './time.tsx';

/** Turning by this angle keeps the hues of `agent-1`, `agent-2` and so on far apart. */
const GOLDEN_ANGLE = 137.5;
const CHIPS_AT_FIRST = 12;

export function Agent({ name }: { name: string }): JSX.Element {
  const letters = [...name];
  const hash = letters.reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 9973, 0);
  return (
    <span class="agent" title={name}>
      <span
        class="avatar"
        style={{ '--hue': (hash * GOLDEN_ANGLE) % 360 }}
        data-initial={letters[0]}
        aria-hidden="true"
      />
      <span class="clip">{name}</span>
    </span>
  );
}

export function Holder({ hold }: { hold: Hold }): JSX.Element {
  return (
    <span class="holder">
      <Agent name={hold.agent} />
      <Lease hold={hold} />
    </span>
  );
}

/** One line of Markdown, with its code spans set as code and its bold marks left out. */
export function Inline({ text }: { text: string }): JSX.Element {
  const parts = text.split(/`([^`]+)`/);
  return (
    <>
      {parts.map((part, index) =>
        index % 2 ? <code key={index}>{part}</code> : part.replace(/\*\*([^*/]+)\*\*/g, '$1'),
      )}
    </>
  );
}

export function TaskChips({ tasks, route }: { tasks: TaskCard[]; route: Route }): JSX.Element {
  const [shown, more] = useFirst(tasks, CHIPS_AT_FIRST);
  return (
    <span class="chips">
      {shown.map((task) => (
        <a
          key={task.id}
          class="chip id"
          data-stage={stageOf(task)}
          href={href({ ...route, task: task.id })}
          title={`${STAGES[stageOf(task)]}: ${task.title}`}
        >
          <Icon name={stageOf(task)} />
          {task.id}
        </a>
      ))}
      {more}
    </span>
  );
}

export function placeHref({ document, line }: Place, { feature }: Route): string | undefined {
  return document && href({ page: 'documents', feature, document, line: line?.toString() });
}

export function PlaceLink({ place, route }: { place: Place; route: Route }): JSX.Element {
  return (
    <a class="place id" href={placeHref(place, route)} title={place.file}>
      {[place.document ?? place.file, place.line].filter(Boolean).join(':')}
    </a>
  );
}
