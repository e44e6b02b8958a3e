import type { JSX } from 'preact';
import { plural } from '../../../project/wording.ts';
import type { TeamView, Views, WorktreeRow } from '../../views/shapes.ts';
import { Agent } from '../parts/labels.tsx';
import { Empty } from '../parts/states.tsx';
import { href } from '../route.ts';

type Holds = Pick<TeamView, 'holds'>;

export function Worktrees({ rows, holds }: Holds & { rows: Views['worktrees'] }): JSX.Element {
  if (!rows) {
    return (
      <Empty icon="worktrees" title="This project is not in git">
        Run <code>specyard init</code> to give it a repository. Each agent can then work in a worktree of its own.
      </Empty>
    );
  }
  return (
    <>
      <ul class="rows panel">
        {rows.map((row) =>
          'problem' in row ? (
            <li key={row.path} class="row two-lines">
              <small class="id">{row.path}</small>
              <span class="bad">{row.problem}</span>
            </li>
          ) : (
            <Worktree key={row.path} row={row} holds={holds.filter(({ checkout }) => checkout === row.path)} />
          ),
        )}
      </ul>
      {rows.length === 1 && (
        <p class="muted">
          An agent that calls <code>task_claim</code> with <code>worktree: true</code> gets a worktree of its own, which
          shows here.
        </p>
      )}
    </>
  );
}

function Worktree({ row, holds }: Holds & { row: WorktreeRow }): JSX.Element {
  const { path, branch, current, missing, changes, base, ahead, behind, operation } = row;
  const distance = [ahead && `${ahead} ahead`, behind && `${behind} behind`].filter(Boolean).join(', ');
  const trouble = missing ? 'Its folder is gone' : operation && `A ${operation} is under way`;
  return (
    <li class="row worktree-row">
      <span class="two-lines">
        <strong>
          {branch ?? 'Detached HEAD'} {current && <span class="tag">this checkout</span>}
        </strong>
        <small class="id">{path}</small>
      </span>
      <span class="two-lines">
        {holds.map(({ feature, task, agent }) => (
          <span key={`${feature} ${task}`} class="sentence">
            <Agent name={agent} />
            <a class="id" href={href({ page: 'board', feature, task })} title={feature}>
              {task}
            </a>
          </span>
        ))}
      </span>
      <span class="two-lines">
        {trouble ? (
          <span class="bad">{trouble}</span>
        ) : (
          <span>{changes ? plural(changes, 'changed file') : 'Clean'}</span>
        )}
        {base && base !== branch && <small>{distance ? `Against ${base}: ${distance}` : `Level with ${base}`}</small>}
      </span>
    </li>
  );
}
