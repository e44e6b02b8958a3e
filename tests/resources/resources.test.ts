import { renameSync, symlinkSync } from 'node:fs';
import {
  ResourceListChangedNotificationSchema,
  ResourceUpdatedNotificationSchema,
} from '@modelcontextprotocol/sdk/types.js';
import { expect, test, vi } from 'vitest';
import { connect } from '../support/client.ts';
import { makeFolder, makeRepo } from '../support/folder.ts';
import { plannedFeature, SPEC, TASKS } from '../support/sample-feature.ts';
import { SAVED_FORMS } from '../support/saved-forms.ts';

const read = async ({ mcp }, uri) => (await mcp.readResource({ uri })).contents[0];

test('everything listed can be read, over several pages', async () => {
  const notes = Object.fromEntries(
    Array.from({ length: 120 }, (_, index) => [`specs/001-albums/notes/nº ${index} #%.md`, `Note ${index}`]),
  );
  const client = await connect(
    makeFolder({
      ...plannedFeature(),
      ...plannedFeature('specs/billing/002-tax'),
      ...notes,
      'specs/001-albums/spec.md': SAVED_FORMS['UTF-16 BE'](SPEC),
      'specs/001-albums/logo.png': Buffer.from([0x89, 0, 1]),
      '.specify/memory/constitution.md': '# Rules\n',
    }),
  );
  const first = await client.mcp.listResources();
  const second = await client.mcp.listResources({ cursor: first.nextCursor });
  expect(second.nextCursor).toBeUndefined();
  const contents = {};
  for (const { uri } of [...first.resources, ...second.resources]) contents[uri] = await read(client, uri);

  expect(Object.values(contents).filter(({ text }) => text?.startsWith('Note '))).toHaveLength(120);
  expect(contents).toMatchObject({
    'spec://constitution': { text: '# Rules\n' },
    'spec://features/001-albums/spec.md': { text: SPEC, mimeType: 'text/markdown' },
    'spec://features/001-albums/logo.png': { blob: 'iQAB', mimeType: 'image/png' },
    'spec://features/billing%2F002-tax/tasks.md': { text: TASKS },
    'spec://graph/001-albums': { text: expect.stringContaining('T001 --> T002') },
    'spec://templates/plan-template': { text: expect.stringContaining('## Constitution Check') },
  });
  expect(JSON.parse(contents['spec://status'].text).next.step).toBe('implement');
  expect(JSON.parse(contents['spec://features'].text).features).toHaveLength(2);
  expect(JSON.parse(contents['spec://addons'].text).extensions).toEqual([]);
  expect((await read(client, 'spec://features/billing/002-tax/spec.md')).text).toBe(SPEC);
});

test('what is unknown or outside the feature is a coded error', async () => {
  const folder = makeFolder({ ...plannedFeature(), '.env': 'TOKEN=1' });
  symlinkSync(folder.path('.env'), folder.path('specs/001-albums/link.md'));
  const client = await connect(folder);
  const expected = {
    'spec://nothing': 'unknown_resource',
    'spec://templates/..%2F..%2F.env': 'unknown_resource',
    'spec://constitution': 'missing_document',
    'spec://features/009/spec.md': 'unknown_feature',
    'spec://features/001-albums/../../.env': 'outside_root',
    'spec://features/001-albums/%2e%2e%2f%2e%2e%2f.env': 'outside_root',
    'spec://features/001-albums/link.md': 'outside_root',
  };
  for (const [uri, code] of Object.entries(expected)) await expect(read(client, uri), uri).rejects.toThrow(`${code}: `);
  await expect(client.mcp.listResources({ cursor: 'x' })).rejects.toThrow('bad_argument');
});

test("a task's words cannot break out of their label in the graph", async () => {
  const client = await connect(
    makeFolder({ 'specs/001-a/tasks.md': '- [ ] T001 Say "hi"] --> <b>x</b> %% y\n- [x] T001 Again\n' }),
  );
  const { text } = await read(client, 'spec://graph/1');
  expect(text).toContain('T001["T001 Say #34;hi#34;] --#62; #60;b#62;x#60;/b#62; #37;#37; y"]');
  expect(text).toContain('task_1["T001#35;2 Again"]:::done');
});

test('features, files and templates complete', async () => {
  const { mcp } = await connect(makeFolder({ ...plannedFeature(), 'specs/002-tags/spec.md': SPEC }));
  const values = async (ref, name, value, context?) =>
    (await mcp.complete({ ref, argument: { name, value }, context })).completion.values;
  const file = { type: 'ref/resource', uri: 'spec://features/{feature}/{+path}' };
  expect((await mcp.listResourceTemplates()).resourceTemplates.map(({ uriTemplate }) => uriTemplate)).toContain(
    file.uri,
  );
  expect(await values(file, 'feature', 'TAG')).toEqual(['002-tags']);
  expect(await values(file, 'path', 'p', { arguments: { feature: '001-albums' } })).toEqual(['plan.md', 'spec.md']);
  expect(await values(file, 'path', '', { arguments: { feature: 'nope' } })).toEqual([]);
  expect(await values({ type: 'ref/resource', uri: 'spec://templates/{name}' }, 'name', 'pl')).toContain(
    'plan-template',
  );
  expect(await values({ type: 'ref/prompt', name: 'plan' }, 'feature', '00')).toEqual(['001-albums', '002-tags']);
});

test("a subscriber hears of an editor's save, another process's claim and a new file, until it unsubscribes", async () => {
  const repo = makeRepo(plannedFeature());
  const [{ mcp }, other] = await Promise.all([connect(repo), connect(repo)]);
  const heard = [];
  mcp.setNotificationHandler(ResourceUpdatedNotificationSchema, ({ params }) => void heard.push(params.uri));
  mcp.setNotificationHandler(ResourceListChangedNotificationSchema, () => void heard.push('list'));
  const hear = (what) => vi.waitFor(() => expect(heard).toContain(what), 60_000);
  const spec = 'spec://features/001-albums/spec.md';
  await mcp.listResources();
  for (const uri of [spec, 'spec://status', 'spec://constitution']) await mcp.subscribeResource({ uri });

  repo.write({ 'saved.tmp': SPEC.replace('5 MB', '6 MB') });
  renameSync(repo.path('saved.tmp'), repo.path('specs/001-albums/spec.md'));
  await hear(spec);
  await other.call('task_claim');
  await hear('spec://status');

  await mcp.unsubscribeResource({ uri: spec });
  repo.write({ 'specs/001-albums/spec.md': SPEC, '.specify/memory/constitution.md': '# Rules\n' });
  await Promise.all([hear('spec://constitution'), hear('list')]);
  expect(heard.sort()).toEqual(['list', 'spec://constitution', spec, 'spec://status']);
});
