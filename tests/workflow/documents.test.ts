import { chmodSync, statSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { connect } from '../support/client.ts';
import { makeFolder, makeRepo } from '../support/folder.ts';
import { PLAN, plannedFeature, SPEC } from '../support/sample-feature.ts';
import { SAVED_FORMS } from '../support/saved-forms.ts';

const SPEC_PATH = 'specs/001-albums/spec.md';

test('in every saved form a spec reads the same, and an edit changes only its section', async () => {
  const folder = makeFolder(plannedFeature());
  const client = await connect(folder);
  for (const [form, save] of Object.entries(SAVED_FORMS)) {
    folder.write({ [SPEC_PATH]: save(SPEC) });
    chmodSync(folder.path(SPEC_PATH), 0o640);
    expect((await client.call('doc_read', { doc: 'spec' })).text, form).toBe(SPEC);
    const { text, hash } = await client.call('doc_read', { doc: 'spec', section: 'FR-002' });
    await client.call('doc_write', { doc: 'spec', section: 'FR-002', content: text.replace('5 MB', '20 MB'), hash });
    expect(folder.bytes(SPEC_PATH), form).toEqual(save(SPEC.replace('5 MB', '20 MB')));
    expect(statSync(folder.path(SPEC_PATH)).mode & 0o777).toBe(0o640);
  }
});

test('a section keeps its heading unless the new text brings one, and empty text removes it', async () => {
  const folder = makeFolder(plannedFeature());
  const client = await connect(folder);
  const write = async (section, content) => {
    const { hash } = await client.call('doc_read', { doc: 'spec' });
    await client.call('doc_write', { doc: 'spec', section, content, hash });
    return folder.read(SPEC_PATH);
  };
  expect(await write('Assumptions', '- Albums are public.')).toBe(SPEC.replace('private', 'public'));
  expect(await write('assumptions', '## Defaults\n\n- None.\n')).toMatch(/5 MB\.\n\n## Defaults\n\n- None\.\n$/);
  expect(await write('FR-001', '')).toContain('Requirements\n\n- **FR-002**');
  expect(await client.error('doc_read', { doc: 'spec', section: 'FR-009' })).toMatch(/^unknown_section: .*FR-002/);
});

test('a document is never overwritten by someone who has not read it as it is now', async () => {
  const folder = makeFolder(plannedFeature());
  const client = await connect(folder);
  const { hash } = await client.call('doc_read', { doc: 'plan' });
  const edited = `${PLAN}A line written by hand.\n`;
  folder.write({ 'specs/001-albums/plan.md': edited });

  expect(await client.error('doc_write', { doc: 'plan', content: 'new', hash })).toMatch(
    /^stale_document: plan has changed/,
  );
  expect(await client.error('doc_write', { doc: 'plan', content: 'new' })).toMatch(/^stale_document: plan exists/);
  expect((await client.call('doc_write', { doc: 'plan' })).outcome).toBe('unchanged');
  expect(folder.read('specs/001-albums/plan.md')).toBe(edited);
});

test('of two writers with the same hash, one wins and the other is told', async () => {
  const repo = makeRepo(plannedFeature());
  const clients = await Promise.all([connect(repo), connect(repo)]);
  const { hash } = await clients[0].call('doc_read', { doc: 'plan' });
  const results = await Promise.all(
    clients.map((client, index) => client.raw('doc_write', { doc: 'plan', content: `Plan ${index}`, hash })),
  );
  expect(results.filter(({ text }) => text.startsWith('stale_document'))).toHaveLength(1);
  expect(repo.read('specs/001-albums/plan.md')).toBe(`Plan ${results.findIndex(({ isError }) => !isError)}`);
});

test('documents are made from templates or from content, at any path inside the feature', async () => {
  const folder = makeFolder(plannedFeature());
  const client = await connect(folder);
  await client.call('doc_write', { doc: 'checklists/ux.md' });
  expect(folder.read('specs/001-albums/checklists/ux.md')).toContain('Checklist: Photo albums');
  expect(await client.error('doc_write', { doc: 'contracts/api.yaml' })).toMatch(/^bad_argument: There is no template/);
  expect(await client.call('doc_write', { doc: 'contracts/api.yaml', content: 'openapi: 3.1.0\n' })).toMatchObject({
    outcome: 'created',
    feature: '001-albums',
    path: 'specs/001-albums/contracts/api.yaml',
  });
  expect((await client.call('doc_read', { doc: 'Contracts\\API.yaml' })).text).toBe('openapi: 3.1.0\n');
});

test('a long document comes in pages that say so and add up to the whole', async () => {
  const research = '研究の記録 "quoted" and more\n'.repeat(2000);
  const client = await connect(makeFolder({ ...plannedFeature(), 'specs/001-albums/research.md': research }));
  const first = await client.raw('doc_read', { doc: 'research' });
  expect(Buffer.byteLength(JSON.stringify([first.content, first.structuredContent]))).toBeLessThan(20_000);
  const { text, nextOffset, length } = first.structuredContent;
  expect(first.text).toContain(`offset ${nextOffset}`);
  expect(text + (await client.call('doc_read', { doc: 'research', offset: nextOffset, limit: length })).text).toBe(
    research,
  );
});

test('bad input gets a coded error, nothing outside is touched, and the server goes on', async () => {
  const folder = makeFolder({
    ...plannedFeature(),
    '../secret.md': 'secret',
    'specs/001-albums/plan.md': '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other\n',
    'specs/001-albums/huge.md': 'x'.repeat(4 * 1024 * 1024 + 1),
    'specs/001-albums/logo.png': Buffer.from([0x89, 0, 1]),
    'specs/001-albums/quickstart.md': SAVED_FORMS['Windows-1252']('Café\n'),
  });
  symlinkSync(folder.path('../secret.md'), folder.path('specs/001-albums/research.md'));
  symlinkSync(folder.path('../absent.md'), folder.path('specs/001-albums/dangling.md'));
  const client = await connect(folder);
  const expected = {
    'data-model': 'missing_document',
    constitution: 'missing_document',
    plan: 'conflicted_file',
    research: 'outside_root',
    '../../../secret.md': 'outside_root',
    [folder.path('../secret.md')]: 'outside_root',
    'huge.md': 'too_large',
    'logo.png': 'not_text',
    '.': 'bad_path',
    ['a/'.repeat(100_000)]: 'bad_path',
  };
  for (const [doc, code] of Object.entries(expected))
    expect(await client.error('doc_read', { doc }), doc).toMatch(new RegExp(`^${code}: `));
  for (const doc of ['dangling.md', '../002-other/spec.md'])
    expect(await client.error('doc_write', { doc, content: 'x' })).toMatch(/^outside_root: /);
  const { hash } = await client.call('doc_read', { doc: 'quickstart' });
  expect(await client.error('doc_write', { doc: 'quickstart', content: '检', hash })).toMatch(/^unencodable_text: /);
  expect(folder.has('../absent.md')).toBe(false);
  expect((await client.call('doc_read', { doc: 'quickstart' })).text).toBe('Café\n');
});

test("clarifications go under today's session, near the top, and replace nothing", async () => {
  const folder = makeFolder(plannedFeature());
  const client = await connect(folder);
  const ask = (question, answer) => client.call('doc_record', { kind: 'clarification', question, answer });
  await ask('Shared?', 'No');
  await ask('Limit?', '20 MB\n## not a heading');
  const [section] =
    /## Clarifications\n\n### Session [\d-]{10}\n\n- Q: Shared\? → A: No\n- Q: Limit\? → A: 20 MB ## not a heading\n\n/.exec(
      folder.read(SPEC_PATH),
    );
  expect(folder.read(SPEC_PATH)).toBe(SPEC.replace('## User Scenarios', `${section}## User Scenarios`));

  const earlier = SPEC.replace(
    '## User',
    '## Clarifications\n\n### Session 2020-01-01\n\n- Q: a -> A: b\n\n---\n\n## User',
  );
  folder.write({ [SPEC_PATH]: SAVED_FORMS['Windows-1252'](earlier) });
  await ask('Größe?', 'Egal');
  expect(folder.bytes(SPEC_PATH).toString('latin1')).toMatch(
    /A: b\r\n\r\n### Session [\d-]{10}\r\n\r\n- Q: Größe\? -> A: Egal\r\n\r\n---\r\n/,
  );
  expect(await client.error('doc_record', { kind: 'clarification', question: 'Only this?' })).toMatch(
    /^bad_argument: /,
  );
});

test('fixes are numbered once each, newest on top', async () => {
  const repo = makeRepo(plannedFeature());
  const clients = await Promise.all([connect(repo), connect(repo)]);
  const fix = { kind: 'fix', title: 'Empty name', cause: 'No check', files: ['src/albums.ts'] };
  const results = await Promise.all([...clients, ...clients].map((client) => client.call('doc_record', fix)));
  expect(results.map(({ id }) => id).sort()).toEqual(['FIX-001', 'FIX-002', 'FIX-003', 'FIX-004']);
  const log = repo.read('specs/001-albums/fix.md');
  expect(log.match(/FIX-\d+/g)).toEqual(['FIX-004', 'FIX-003', 'FIX-002', 'FIX-001']);
  expect(log).toMatch(
    /^# Fixes: Photo albums\n[\s\S]*- \*\*Cause\*\*: No check\n- \*\*Files\*\*: src\/albums\.ts\n\n## FIX-003/,
  );
});
