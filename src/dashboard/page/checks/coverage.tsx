import type { JSX } from 'preact';
import type { CoverageRow, TaskCard } from '../../views/shapes.ts';
import { Inline, placeHref, TaskChips } from '../parts/labels.tsx';
import { useFilter, useFirst } from '../parts/lists.tsx';
import { Empty } from '../parts/states.tsx';
import { Figure } from '../project/overview.tsx';
import type { Route } from '../route.ts';
import { isFinished } from '../stages.ts';

const ROWS_AT_FIRST = 100;

const BASIS: Record<CoverageRow['basis'], string> = {
  cited: 'Cited by a task',
  inferred: 'Inferred from shared words',
  none: 'No task found',
};

export function Coverage({
  rows,
  tasks,
  route,
}: {
  rows: CoverageRow[];
  tasks: TaskCard[];
  route: Route;
}): JSX.Element {
  const [filterBox, matches] = useFilter('Filter requirements');
  const [shown, more] = useFirst(
    rows.filter(({ id, text, basis, tasks }) => matches(id, text, BASIS[basis], ...tasks)),
    ROWS_AT_FIRST,
  );
  if (rows.length === 0) {
    return (
      <Empty icon="coverage" title="No requirements to follow">
        Give each requirement in <code>spec.md</code> an id such as <code>FR-001</code>, and cite it in the tasks that
        serve it.
      </Empty>
    );
  }
  const byId = new Map(tasks.map((task) => [task.id, task]));
  const tasksOf = (row: CoverageRow): TaskCard[] => row.tasks.flatMap((id) => byId.get(id) ?? []);
  const finished = rows.map(tasksOf).filter((serving) => serving.length > 0 && serving.every(isFinished));
  return (
    <div class="reading">
      <dl class="figures">
        {Object.entries(BASIS).map(([basis, name]) => (
          <Figure key={basis} name={name} value={rows.filter((row) => row.basis === basis).length} />
        ))}
        <Figure name="With every task finished" value={finished.length} outOf={rows.length} />
      </dl>
      <div class="section-head">
        <h2>Requirements</h2>
        {filterBox}
      </div>
      <ul class="rows panel">
        {shown.map((row) => (
          <li key={`${row.id} ${row.place.line}`} class="row coverage-row">
            <a class="id" href={placeHref(row.place, route)}>
              {row.id}
            </a>
            <span>
              <Inline text={row.text} />
            </span>
            <span class="two-lines">
              {row.tasks.length > 0 && <TaskChips tasks={tasksOf(row)} route={route} />}
              {row.basis !== 'cited' && <small data-basis={row.basis}>{BASIS[row.basis]}</small>}
            </span>
          </li>
        ))}
        {shown.length === 0 && <li class="row muted">No requirement matches.</li>}
      </ul>
      {more}
    </div>
  );
}
