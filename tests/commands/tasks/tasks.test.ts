import { expect, test } from 'vitest';
import { makeRepo } from '../../support/folder.ts';

const TASKS = 'specs/001-bread/tasks.md';

test('it shows a person the tasks by phase, with who holds what', () => {
  const repo = makeRepo({
    [TASKS]:
      '## Phase 1: Dough\n- [x] T001 Mix\n- [ ] T002 [P] Knead\n- [ ] T003 [P] Heat\n## Phase 2: Oven\n- [ ] T004 Bake\n',
  });
  repo.cli(['call', 'task_claim', '{"agent":"ada"}']);
  expect(repo.cli(['tasks']).stdout).toBe(`001-bread: 4 tasks, 2 todo, 1 claimed, 1 done (1 ready)

Phase 1: Dough
  done     T001  Mix
  claimed  T002  [P] Knead (held by ada)
  ready    T003  [P] Heat

Phase 2: Oven
  todo     T004  Bake
`);
  expect(JSON.parse(repo.cli(['tasks', '--status', 'ready', '--json']).stdout)).toMatchObject({
    total: 1,
    tasks: [{ id: 'T003' }],
  });
  expect(repo.cli(['tasks', '--status', 'late']).status).toBe(2);
  expect(repo.cli(['tasks', '--feature', '009'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^unknown_feature/),
  });
});

test('it lists every task, past the tool’s page size', () => {
  const repo = makeRepo({ [TASKS]: Array.from({ length: 1100 }, (_, n) => `- [ ] T${n} Step\n`).join('') });
  const listing = JSON.parse(repo.cli(['tasks', '--json']).stdout);
  expect(listing.tasks.map(({ id }) => id)).toEqual(Array.from({ length: 1100 }, (_, n) => `T${n}`));
  expect(listing.nextOffset).toBeUndefined();
});
