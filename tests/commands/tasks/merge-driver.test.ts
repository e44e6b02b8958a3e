import { expect, test } from 'vitest';
import { connect } from '../../support/client.ts';
import { makeRepo } from '../../support/folder.ts';
import { SAVED_FORMS } from '../../support/saved-forms.ts';

const TASKS = 'specs/001-bread/tasks.md';
const LIST = '- [ ] T001 Mix\n- [ ] T002 Bake\n';
const [FIRST, SECOND, BOTH] = [
  LIST.replace('[ ]', '[x]'),
  LIST.replace('[ ] T002', '[x] T002'),
  LIST.replaceAll('[ ]', '[x]'),
];

/** On `work`, which has `ours`, while `main` has moved on to `theirs`. */
function diverged(ours = FIRST, theirs = SECOND, save = SAVED_FORMS['UTF-8']) {
  const repo = makeRepo({ [TASKS]: save(LIST) });
  repo.git('branch', 'work');
  repo.commit({ [TASKS]: save(theirs) });
  repo.git('switch', '-q', 'work');
  repo.commit({ [TASKS]: save(ours) });
  return repo;
}

test.each(['UTF-8', 'UTF-16 LE'])('once installed, plain git merges neighbouring ticks in %s', (form) => {
  const repo = diverged(FIRST, SECOND, SAVED_FORMS[form]);
  expect(repo.cli(['merge-driver', 'install']).status).toBe(0);
  expect(repo.git('status', '--porcelain')).toBe('');
  repo.git('merge', '--no-edit', 'main');
  expect(repo.bytes(TASKS)).toEqual(SAVED_FORMS[form](BOTH));
});

test('two rewordings stay a conflict, marked once', () => {
  const repo = diverged(FIRST.replace('Bake', 'Fry'), LIST.replace('Bake', 'Boil'));
  repo.cli(['merge-driver', 'install']);
  expect(() => repo.git('merge', 'main')).toThrow();
  expect(repo.read(TASKS)).toBe(
    '- [x] T001 Mix\n<<<<<<< ours\n- [ ] T002 Fry\n=======\n- [ ] T002 Boil\n>>>>>>> theirs\n',
  );
});

test('a driver that has gone missing leaves both sides between markers', () => {
  const repo = diverged();
  repo.cli(['merge-driver', 'install']);
  const key = 'merge.specyard-tasks.driver';
  repo.git('config', key, repo.git('config', key).replace('cli.js', 'gone.js'));
  expect(() => repo.git('merge', 'main')).toThrow();
  expect(repo.read(TASKS)).toBe(`<<<<<<< ours\n${FIRST}=======\n${SECOND}>>>>>>> theirs\n`);
});

test('uninstalling takes away only what was installed', () => {
  const repo = diverged().write({ '.git/info/attributes': '*.png binary' });
  const config = repo.read('.git/config');
  for (const action of ['install', 'install', 'uninstall', 'uninstall'])
    expect(repo.cli(['merge-driver', action]).status).toBe(0);
  expect([repo.read('.git/config'), repo.read('.git/info/attributes')]).toEqual([config, '*.png binary']);
});

test('Specyard’s own rebase needs no installing, and leaves plain git as it was', async () => {
  const repo = diverged();
  const before = repo.git('rev-parse', 'HEAD');
  await (await connect(repo)).call('git_rebase', { action: 'start', onto: 'main' });
  expect(repo.read(TASKS)).toBe(BOTH);
  repo.git('reset', '-q', '--hard', before);
  expect(() => repo.git('merge', 'main')).toThrow();
  expect(repo.read(TASKS)).toContain('<<<<<<< HEAD');
});

test('wrong use changes nothing', () => {
  const repo = diverged();
  expect(repo.cli(['merge-driver', TASKS]).status).toBe(2);
  expect(repo.cli(['merge-driver', 'absent.md', TASKS, TASKS])).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^bad_path/),
  });
  expect(repo.read(TASKS)).toBe(FIRST);
});
