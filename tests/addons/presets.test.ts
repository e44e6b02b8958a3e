import { expect, test } from 'vitest';
import { addonProblems } from '../../src/addons/problems.ts';
import { addonPrompts, resolveStep } from '../../src/addons/prompts.ts';
import { listTemplates, resolveTemplate, templateText } from '../../src/addons/templates.ts';
import {
  extensionFiles,
  json,
  ok,
  presetFiles,
  projectOf,
  refused,
  snapshot,
  sourceFolder,
  under,
} from '../support/addons.ts';
import { makeRepo } from '../support/folder.ts';

const add = (repo, id, parts, ...args) => ok(repo, 'preset', 'add', sourceFolder(presetFiles(id, parts)), ...args);

test.for([
  ['spec-template', '.specify/templates/spec-template.md'],
  ['speckit.plan', '.specify/templates/commands/plan.md'],
])('all four strategies compose %s outward from the strongest base', async ([name, own]) => {
  const repo = makeRepo({ [own]: 'project' });
  const text = async () => (await json(repo, 'preset', 'resolve', name)).text;
  await add(repo, 'tail', [{ name, strategy: 'append', text: 'tail' }], '--priority', '3');
  await add(repo, 'head', [{ name, strategy: 'prepend', text: 'head $&' }], '--priority', '2');
  await add(repo, 'frame', [{ name, strategy: 'wrap', text: '<{CORE_TEMPLATE}>' }], '--priority', '1');
  expect(await text()).toBe('<head $&\n\nproject\n\ntail>');

  await add(repo, 'base', [{ name, text: 'base' }], '--priority', '3');
  expect(await ok(repo, 'preset', 'resolve', name)).toMatch(
    /comes from .*frame.*\n +wrap .*frame.*\n +prepend .*head.*\n +replace .*base.*\n +unused .*tail.*\n +unused .*\n +unused +built-in\n$/,
  );
  await ok(repo, 'preset', 'set-priority', 'base', '20');
  await ok(repo, 'preset', 'disable', 'head');
  expect(await text()).toBe('<base\n\ntail>');

  repo.write({ [`.specify/templates/overrides/${name}.md`]: 'override' });
  expect(await ok(repo, 'preset', 'resolve', name, '--text')).toBe('override\n');
});

test('removing a preset leaves files, templates and prompts as they were', async () => {
  const repo = makeRepo();
  const project = projectOf(repo);
  const state = () => ({
    files: snapshot(repo),
    templates: listTemplates(project).map((name) => resolveTemplate(project, name)),
    plan: resolveStep(project, 'plan'),
    prompts: addonPrompts(project),
  });
  await ok(repo, 'integration', 'add', 'gemini');
  const before = state();
  await add(repo, 'strict', [
    { name: 'plan-template', strategy: 'append', text: '## Risks' },
    { name: 'risk-template', text: '# Risks' },
    { name: 'speckit.plan', strategy: 'wrap', text: '---\ndescription: Plan strictly\n---\nFirst.\n{CORE_TEMPLATE}' },
    { name: 'speckit.risks', text: 'List the risks of {ARGS}' },
  ]);
  expect(resolveStep(project, 'plan', 'see templates/ and {ARGS}').text).toBe('First.\nsee templates/ and {ARGS}');
  expect(addonPrompts(project)).toMatchObject([{ name: 'speckit.risks', body: 'List the risks of $ARGUMENTS' }]);
  expect(listTemplates(project)).toContain('risk-template');
  expect(repo.read('.gemini/commands/speckit.plan.toml')).toContain('Plan strictly');
  expect(repo.has('.gemini/commands/speckit.risks.toml')).toBe(true);

  await ok(repo, 'preset', 'remove', 'strict');
  expect(state()).toEqual(before);
});

test("a preset outranks an extension whatever their priorities, and an extension the project's copy", async () => {
  const repo = makeRepo({ '.specify/templates/spec-template.md': 'project' });
  const extension = extensionFiles('forms', {}, { 'templates/spec-template.md': 'extension' });
  await ok(repo, 'extension', 'add', sourceFolder(extension), '--priority', '1');
  const parts = ['spec-template', 'speckit.forms.run'].map((name) => ({ name, strategy: 'append', text: 'preset' }));
  await add(repo, 'extra', parts, '--priority', '99');

  expect(resolveTemplate(projectOf(repo), 'spec-template').text).toBe('extension\n\npreset');
  expect(addonPrompts(projectOf(repo))[0].body).toBe('Run forms 1.0.0 on $ARGUMENTS\n\npreset');
  await ok(repo, 'extension', 'disable', 'forms');
  expect(resolveTemplate(projectOf(repo), 'spec-template').text).toBe('project\n\npreset');
  expect(addonPrompts(projectOf(repo))).toEqual([]);
});

test('a wrap without its marker, and a script that appends, are refused', async () => {
  const files = presetFiles('odd', [
    { name: 'spec-template', strategy: 'wrap', text: 'no marker' },
    { name: 'setup-plan', type: 'script', strategy: 'append', text: 'echo' },
    { name: 'plan-template', strategy: 'merge', text: '' },
  ]);
  const error = await refused(makeRepo(), 'preset', 'add', sourceFolder(files));
  expect(error).toMatch(/only replace or wrap\n.*needs a "strategy".*\n.*holds no \{CORE_TEMPLATE\}/);
});

test('a layer with nothing below it is an error on use, and is reported before that', async () => {
  const repo = makeRepo({ '.specify/scripts/bash/setup-plan.sh': 'core' });
  const output = await add(repo, 'loose', [
    { name: 'audit-template', strategy: 'append', text: 'more' },
    { name: 'setup-plan', type: 'script', strategy: 'wrap', text: 'before; $CORE_SCRIPT' },
  ]);
  expect(output).toContain('no layer below');
  expect(await refused(repo, 'preset', 'resolve', 'audit-template')).toMatch(/^bad_composition/);
  expect(templateText(projectOf(repo), 'audit-template')).toBeUndefined();
  expect(addonProblems(projectOf(repo))).toMatchObject([
    { severity: 'error', remedy: expect.stringMatching(/^Install/) },
  ]);
  expect(await ok(repo, 'preset', 'resolve', 'setup-plan', '--text')).toBe('before; core\n');
  expect(await refused(repo, 'preset', 'resolve', '../../README')).toMatch(/^unknown_template/);
});

test('wraps that multiply the text stop at the size of a document', () => {
  const part = { name: 'spec-template', strategy: 'wrap', text: '{CORE_TEMPLATE}'.repeat(2000) };
  const repo = makeRepo({
    ...under('.specify/presets/a', presetFiles('a', [part])),
    ...under('.specify/presets/b', presetFiles('b', [part])),
    '.specify/presets/.registry': '{"presets": {"a": {}, "b": {}}}',
  });
  expect(() => resolveTemplate(projectOf(repo), 'spec-template')).toThrow(/limit of 4 MB/);
});
