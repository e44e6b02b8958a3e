import { expect, test } from 'vitest';
import { extensionFiles, ok, presetFiles, sourceFolder } from '../support/addons.ts';
import { connect } from '../support/client.ts';
import { makeRepo } from '../support/folder.ts';

const SENTENCE = 'keep "año" and C:\\notes, with $& and {{x}}';

test('a running server offers an add-on at once, and is as before when it is removed', async () => {
  const repo = makeRepo({ 'specs/001-tags/spec.md': '# Tags\n\n- **FR-001**: Notes MUST take tags.\n' });
  const client = await connect(repo);
  const state = async () => ({
    prompts: (await client.mcp.listPrompts()).prompts.map(({ name }) => name),
    plan: await client.prompt('plan'),
  });
  const before = await state();
  const hooks = { before_plan: { command: 'speckit.notes.run', optional: false } };
  const parts = [
    { name: 'speckit.plan', strategy: 'prepend', text: 'Mind the budget.' },
    { name: 'plan-template', strategy: 'append', text: '## Budget' },
  ];
  await ok(repo, 'extension', 'add', sourceFolder(extensionFiles('notes', { hooks })));
  await ok(repo, 'preset', 'add', sourceFolder(presetFiles('thrift', parts)));

  const { prompts, plan } = await state();
  expect(prompts).toEqual([...before.prompts, 'speckit.notes.run']);
  expect(plan).toMatch(/^Mind the budget\..*mandatory: .*speckit\.notes\.run.*## Budget/s);
  expect(await client.prompt('speckit.notes.run', { input: SENTENCE })).toContain(`Run notes 1.0.0 on ${SENTENCE}`);

  await ok(repo, 'extension', 'remove', 'notes');
  await ok(repo, 'preset', 'remove', 'thrift');
  expect(await state()).toEqual(before);
});

test("an agent that follows its command gets the step with the user's whole sentence, and its plan is noted", async () => {
  const repo = makeRepo({ 'specs/001-tags/spec.md': '# Tags\n\n- **FR-001**: Notes MUST take tags.\n' });
  await ok(repo, 'integration', 'add', 'claude');
  const skill = repo.read('.claude/skills/speckit-plan/SKILL.md');
  const [, command, example] = /`specyard (.+?)`.*`(\{.+\})`/s.exec(skill);
  const request = { ...JSON.parse(example), input: SENTENCE };
  const client = await connect(repo);

  const text = await client.text('workflow_guide', request);
  expect(text).toContain(SENTENCE);
  expect(repo.cli(command.split(' '), { input: JSON.stringify(request) }).stdout).toBe(`${text}\n`);

  await client.call('doc_write', { doc: 'plan', content: '# Plan\n\nA table of tags.\n' });
  expect(repo.read('CLAUDE.md')).toContain('`specs/001-tags/plan.md`');
});
