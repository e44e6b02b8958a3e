import { readFileSync } from 'node:fs';
import { AjvJsonSchemaValidator } from '@modelcontextprotocol/sdk/validation/ajv';
import { expect, test } from 'vitest';
import { connect } from '../support/client.ts';
import { makeFolder, makeRepo } from '../support/folder.ts';
import { SAVED_FORMS } from '../support/saved-forms.ts';

const CONFIG = '.specify/specyard.json';

test('four files merge deeply, the later winning, and each value names its file', async () => {
  const home = makeFolder({
    '.claude/git-pilot.json':
      '{"commit": {"maxSubjectLength": 50, "scopeRequired": true}, "git": {"protectDefaultBranch": false}}',
    'xdg/specyard/config.json':
      '{"commit": {"maxSubjectLength": 60, "body": {"wrap": 60}}, "checks": {"rules": {"vague-term": "off"}}}',
  });
  const repo = makeRepo({
    '.claude/git-pilot.json': SAVED_FORMS['UTF-16 LE'](
      '{"commit": {"body": {"wrap": 80}}, "mergeRequest": {"bodyTemplate": null}}',
    ),
    [CONFIG]: SAVED_FORMS['CRLF with BOM'](
      '{"commit": {"types": ["fix"], "colour": 1},\n"checks": {"rules": {"no-tests": "low"}}}',
    ),
  });
  const client = await connect(repo, { env: { HOME: home.dir, XDG_CONFIG_HOME: home.path('xdg') } });
  const { values, warnings } = await client.call('config', { action: 'get' });
  expect(Object.fromEntries(values.map(({ key, value, source }) => [key, [value, source]]))).toMatchObject({
    'git.protectDefaultBranch': ['off', home.path('.claude/git-pilot.json')],
    'commit.maxSubjectLength': [60, home.path('xdg/specyard/config.json')],
    'commit.body.wrap': [80, repo.path('.claude/git-pilot.json')],
    'commit.types': [['fix'], repo.path(CONFIG)],
    'checks.rules': [{ 'vague-term': 'off', 'no-tests': 'low' }, repo.path(CONFIG)],
    'git.autoFetch': [true, 'default'],
  });
  expect(warnings).toEqual([`Unknown key commit.colour in ${repo.path(CONFIG)}.`]);

  const overruled = await client.call('config', { action: 'set', key: 'commit.body.wrap', value: 70, scope: 'user' });
  expect(overruled.warnings.at(-1)).toContain('overrides it');
});

test('setting a key leaves the rest of the file as it is, and can mend a bad value', async () => {
  const before = '{\r\n\t"commit": {\r\n\t\t"maxSubjectLength": "long"\r\n\t},\r\n\t"own":   [1,2]\r\n}\r\n';
  const repo = makeRepo({ [CONFIG]: before });
  const client = await connect(repo);
  expect(await client.error('status')).toContain(
    `bad_config: commit.maxSubjectLength in ${repo.path(CONFIG)} cannot be "long"`,
  );
  await client.call('config', { action: 'set', key: 'commit.maxSubjectLength', value: '50' });
  expect(repo.read(CONFIG)).toBe(before.replace('"long"', '50'));
  await client.call('status');
});

test('bad values, unknown keys and a file that does not parse are refused, and nothing is written', async () => {
  const repo = makeRepo();
  const client = await connect(repo);
  const set = (key, value) => client.error('config', { action: 'set', key, value });
  expect(await set('autoCommit.mode', 'loud')).toMatch(/^bad_config: .*one of suggest, auto, silent/);
  expect(await set('commit.maxLength', 5)).toMatch(/^bad_config: There is no key .*branch\.maxLength/);
  expect(await set('__proto__.x', 5)).toMatch(/^bad_config: /);
  expect(await set('specs.dir', '../elsewhere')).toMatch(/^outside_root: /);
  expect(repo.has(CONFIG)).toBe(false);
  repo.write({ [CONFIG]: '{"commit": ' });
  expect(await set('autoCommit.mode', 'auto')).toMatch(/^bad_config: .*not valid JSON/);
  expect(repo.read(CONFIG)).toBe('{"commit": ');
});

test('keys that run commands, name a store or loosen a guard change by CLI, never through the tool', async () => {
  const repo = makeRepo();
  const client = await connect(repo);
  const guarded = {
    'checks.commands': ['true'],
    'claims.store': 'remote',
    'rebase.allowForcePush': 'always',
    'checks.rules.no-tests': 'off',
  };
  for (const [key, value] of Object.entries(guarded)) {
    expect(await client.error('config', { action: 'set', key, value })).toMatch(/^guarded_key: .*specyard config set/);
  }
  expect(repo.cli(['config', 'set', 'checks.commands', '["npm test"]']).status).toBe(0);
  expect(repo.cli(['config', 'set', 'checks.rules.no-tests', 'off']).status).toBe(0);
  expect(JSON.parse(repo.read(CONFIG))).toEqual({ checks: { commands: ['npm test'], rules: { 'no-tests': 'off' } } });
  repo.cli(['config', 'unset', 'checks.commands']);
  expect(repo.cli(['config', 'checks.commands']).stdout).toMatch(/^checks\.commands {2}\[\]\n/);
  expect(repo.cli(['config', 'set', 'checks.commands']).status).toBe(2);
});

test('the shipped JSON Schema accepts good settings and rejects bad ones', () => {
  const schema = JSON.parse(readFileSync(makeFolder().cli(['config', 'schema']).stdout.trim(), 'utf8'));
  const validate = new AjvJsonSchemaValidator().getValidator(schema);
  expect(validate({ commit: { body: { wrap: 80 } }, git: { protectDefaultBranch: true } }).valid).toBe(true);
  expect(validate({ commit: { body: { wrap: 'wide' } } }).valid).toBe(false);
});
