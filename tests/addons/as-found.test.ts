import { symlinkSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { conditionHolds } from '../../src/addons/hook-conditions.ts';
import { hooksFor } from '../../src/addons/hooks.ts';
import { addonProblems } from '../../src/addons/problems.ts';
import { addonPrompts, resolveStep } from '../../src/addons/prompts.ts';
import { addonsSummary } from '../../src/addons/summary.ts';
import { resolveTemplate } from '../../src/addons/templates.ts';
import { extensionFiles, presetFiles, projectOf, under } from '../support/addons.ts';
import { makeFolder } from '../support/folder.ts';

const extension = (id, ...rest) => under(`.specify/extensions/${id}`, extensionFiles(id, ...rest));

afterEach(() => vi.unstubAllEnvs());

const COMMAND = `---
description: Sync "all"
scripts:
  sh: scripts/bash/sync.sh --json
  ps: ../../scripts/powershell/check.ps1 -Json
  py: scripts/sync.py
---
Run \`{SCRIPT}\` as __AGENT__ on {ARGS}, then __SPECKIT_COMMAND_GIT_COMMIT__.
Read /memory/constitution.md, ./guides/tone.md, templates/spec-template.md and specs/001/spec.md.
Leave src/templates/page.html, .specify/memory/a.md and https://example.com/scripts/a alone.
`;

test.for([
  ['claude', 'sh', '.specify/extensions/sync/scripts/bash/sync.sh --json', '/speckit-git-commit'],
  ['gemini', 'ps', '.specify/scripts/powershell/check.ps1 -Json', '/speckit.git.commit'],
  ['codex', 'py', 'python3 .specify/extensions/sync/scripts/sync.py', '$speckit-git-commit'],
])("a command's placeholders are filled for %s with %s scripts", ([agent, script, line, commit]) => {
  const files = { 'commands/run.md': COMMAND, 'scripts/sync.py': '', 'guides/tone.md': '', 'specs/own.md': '' };
  const folder = makeFolder({
    ...extension('sync', {}, files),
    '.specify/scripts/bash/common.sh': '',
    '.specify/init-options.json': JSON.stringify({ ai: agent, script }),
    '.specify/templates/plan-template.md': 'Next: __SPECKIT_COMMAND_GIT_COMMIT__',
  });
  expect(addonPrompts(projectOf(folder))).toMatchObject([
    {
      description: 'Sync "all"',
      body: `Run \`${line}\` as ${agent} on $ARGUMENTS, then ${commit}.
Read .specify/memory/constitution.md, .specify/extensions/sync/guides/tone.md, .specify/templates/spec-template.md and specs/001/spec.md.
Leave src/templates/page.html, .specify/memory/a.md and https://example.com/scripts/a alone.`,
    },
  ]);
  expect(resolveTemplate(projectOf(folder), 'plan-template').text).toBe(`Next: ${commit}`);
});

test('a wrap named in front matter takes the script of the command below it, with a way round if it is absent', () => {
  const wrap = '---\r\nstrategy: wrap\r\n---\r\nFirst {SCRIPT}.\r\n{CORE_TEMPLATE}\r\n';
  const folder = makeFolder({
    ...under('.specify/presets/old', presetFiles('old', [{ name: 'speckit.plan', text: wrap }])),
    '.specify/presets/.registry': '{"presets": {"old": {"priority": "5"}}}',
    '.specify/templates/commands/plan.md': '---\nscripts:\n  sh: scripts/bash/setup-plan.sh\n---\nPlan.',
    '.specify/templates/commands/deploy.md': '---\ndescription: Ship it: now\n---\nDeploy.',
  });
  const text = () => resolveStep(projectOf(folder), 'plan').text;
  expect(text()).toMatch(/Plan\.\n\nThis project has no \.specify\/scripts\..*`status` tool/);
  folder.write({ '.specify/scripts/bash/setup-plan.sh': '' });
  expect(text()).toBe('First .specify/scripts/bash/setup-plan.sh.\nPlan.');
  expect(addonPrompts(projectOf(folder))).toMatchObject([{ name: 'speckit.deploy', body: 'Deploy.' }]);
});

test('hooks come lowest priority first, in file order on a tie, and only if their condition holds', () => {
  const hook = (command, fields = {}) => ({ extension: 'sync', command, ...fields });
  const before_plan = [
    hook('second'),
    hook('third', { condition: 'config.board.id is set' }),
    hook('off', { enabled: false }),
    hook('unmet', { condition: 'config.board.id == "8"' }),
    hook('by-variable', { condition: "config.mode == 'loud'", priority: 11 }),
    hook('speckit.analyze', { priority: 1, optional: false }),
  ];
  const folder = makeFolder({
    ...extension('sync', {}, { 'sync-config.yml': 'board:\n  id: 7\n' }),
    '.specify/extensions.yml': stringify({ hooks: { before_plan } }),
  });
  const due = () => hooksFor(projectOf(folder), 'before_plan');
  expect(due().map(({ command }) => command)).toEqual(['speckit.analyze', 'second', 'third']);
  expect(due()[0]).toMatchObject({ optional: false, prompt: 'analyze' });
  vi.stubEnv('SPECKIT_SYNC_MODE', 'loud');
  expect(due().at(-1).command).toBe('by-variable');
});

test.for([
  ['config.a.b is set', true],
  ['config.a.c is set', false],
  ['config.constructor is set', false],
  ['config.a.b == "1"', true],
  ["config.a.b != '1'", false],
  ['config.flag == "true"', true],
  ['config.a == ""', false],
  ['config.absent != "x"', true],
  ['env.CI is set', true],
  ['env.ci == "yes"', true],
  ['env.CI == "true"', false],
  ['env.OTHER == ""', true],
  ['env.CI == yes', false],
  ['env.CI is set or true', false],
])('the condition %s is %s', ([condition, expected]) => {
  expect(conditionHolds(condition, { a: { b: 1 }, flag: true }, { CI: 'yes' })).toBe(expected);
});

test('broken add-ons stop nothing else, and each is reported with a remedy', () => {
  const outside = makeFolder({ 'secret.md': 'Not for prompts' }, 'outside');
  const leak = { commands: [{ name: 'speckit.leak.run', file: 'secret.md' }] };
  const folder = makeFolder({
    ...extension('good', { requires: { speckit_version: '<1' } }),
    ...extension('leak', { provides: leak }),
    '.specify/extensions/torn/extension.yml': 'extension: [',
    '.specify/extensions/.registry': '{"extensions": {"gone": {}, "../out": {}}}',
    '.specify/presets/.registry': '{',
    '.specify/extensions.yml': 'hooks: {',
    '.specify/integration.json': '{"integration_state_schema": 2}',
  });
  symlinkSync(outside.path('secret.md'), folder.path('.specify/extensions/leak/secret.md'));
  const project = projectOf(folder);

  expect(addonPrompts(project).map(({ name }) => name)).toEqual(['speckit.good.run']);
  expect(resolveTemplate(project, 'spec-template').source).toBe('built-in');
  expect(hooksFor(project, 'before_plan')).toEqual([]);
  expect(addonsSummary(project).extensions.map(({ id }) => id)).toEqual(['gone', 'good', 'leak', 'torn']);
  const problems = addonProblems(project);
  for (const sign of [
    'presets/.registry',
    'gone/',
    'torn/',
    'secret.md',
    'Spec Kit <1',
    'extensions.yml',
    'schema 2',
  ]) {
    expect(problems).toContainEqual({
      severity: expect.any(String),
      problem: expect.stringContaining(sign),
      remedy: expect.stringMatching(/^[A-Z].+\.$/),
    });
  }
});
