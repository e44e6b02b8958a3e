import { expect, test } from 'vitest';
import { DOCUMENTS, SOURCES, SPEC, SPEC_PATH, TASKS, TASKS_PATH, ticked } from '../checks/library.ts';
import { Folder, makeFolder, makeRepo } from '../support/folder.ts';

const UNSURE = { ...DOCUMENTS, [SPEC_PATH]: SPEC.replace('a sixth loan', '[NEEDS CLARIFICATION: 50% more?]') };

test('analyze prints a report by file and line, and exits 1 from the chosen severity', () => {
  const folder = makeFolder(UNSURE);
  expect(folder.cli(['analyze'])).toEqual({
    status: 0,
    stderr: '',
    stdout: [
      SPEC_PATH,
      '  24  high      Unanswered: 50% more?  open-question',
      '                → Write the answer in place of the marker. The clarify prompt asks for it.',
      '',
      '2 questions left for a reader; --review prints them.',
      '001-loans: 1 finding (1 high). 0 of 3 tasks done, 100% of 3 requirements linked to a task.',
      '',
    ].join('\n'),
  });
  const { status, stdout } = folder.cli(['analyze', '1', '--fail-on', 'high', '--json']);
  expect([status, JSON.parse(stdout).findings[0].rule]).toEqual([1, 'open-question']);
  expect(folder.cli(['analyze', '--fail-on', 'grave'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('critical, high'),
  });
});

test('annotations have paths from the top of the repository, with everything escaped', () => {
  const repo = makeRepo(Object.fromEntries(Object.entries(UNSURE).map(([path, text]) => [`apps/a,b/${path}`, text])));
  const [annotation] = repo.cli(['analyze', '--root', 'apps/a,b', '--format', 'github']).stdout.split('\n');
  expect(annotation).toBe(
    `::error file=apps/a%2Cb/${SPEC_PATH},line=24,title=open-question (high)::Unanswered: 50%25 more?%0AWrite the answer in place of the marker. The clarify prompt asks for it.`,
  );
});

test('verify --all passes over a feature that has not started, and fails on one that cannot be read', () => {
  const folder = makeFolder({
    ...DOCUMENTS,
    ...SOURCES,
    [TASKS_PATH]: ticked(TASKS),
    'specs/002-renewals/spec.md': SPEC,
  });
  expect(folder.cli(['verify', '--all'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('far enough to check: 002-renewals'),
  });
  folder.write({ 'specs/002-renewals/tasks.md': '<<<<<<< a\n=======\n>>>>>>> b\n' });
  const { status, stdout } = folder.cli(['verify', '--all', '--json']);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).features).toMatchObject([
    { findings: [] },
    { error: expect.stringMatching(/^conflicted_file/) },
  ]);
});

test('trace takes an id, or a path from where the person stands', () => {
  const repo = makeRepo({ ...DOCUMENTS, ...SOURCES });
  expect(repo.cli(['trace', 'FR-003']).stdout).toContain('src/fees.ts (T003, named-path)');
  expect(JSON.parse(new Folder(repo.path('src')).cli(['trace', 'fees.ts', '--json']).stdout)).toMatchObject({
    subject: 'src/fees.ts',
    tasks: [{ id: 'T003' }],
  });
});
