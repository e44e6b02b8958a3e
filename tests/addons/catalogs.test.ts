import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { builtInSources, catalogSources } from '../../src/addons/catalogs/sources.ts';
import {
  catalogOf,
  extensionFiles,
  json,
  ok,
  presetFiles,
  projectOf,
  refused,
  run,
  serve,
  sourceFolder,
  zipOf,
} from '../support/addons.ts';
import { makeFolder, makeRepo } from '../support/folder.ts';

const sha256 = (data) => createHash('sha256').update(data).digest('hex');
const down = (request) => request.socket.destroy();
const found = async (repo, ...args) => (await json(repo, 'extension', 'search', ...args)).entries.map(({ id }) => id);

/** A project with a catalog it may install from, and a weaker one for discovery. */
async function withCatalogs(trusted, community = []) {
  const server = await serve({ '/trusted': catalogOf(trusted), '/community': catalogOf(community) });
  const catalogs = [
    { name: 'community', url: server.url('/community'), priority: 2 },
    { name: 'trusted', url: server.url('/trusted'), priority: 1, install_allowed: true },
  ];
  const repo = makeRepo({ '.specify/extension-catalogs.yml': stringify({ catalogs }) });
  const metadata = `.specify/extensions/.cache/catalog-${sha256(server.url('/trusted')).slice(0, 16)}-metadata.json`;
  const age = (minutes) => {
    const cached_at = new Date(Date.now() - minutes * 60_000).toISOString().replace('Z', '000+00:00');
    repo.write({ [metadata]: JSON.stringify({ ...JSON.parse(repo.read(metadata)), cached_at }) });
  };
  return { server, repo, age };
}

test('search goes by words, tag, author and verification, and the stronger catalog wins an id', async () => {
  const { repo } = await withCatalogs(
    [
      { id: 'board', description: 'Sync tasks to Jira', tags: ['Tracking'], verified: true },
      { id: 'jira', author: 'José', tags: ['tracking', 'sync'] },
    ],
    [{ id: 'jira', description: 'An impostor' }, { id: 'lint' }],
  );
  expect(await found(repo)).toEqual(['board', 'jira', 'lint']);
  expect(await found(repo, 'SYNC', 'jira')).toEqual(['board', 'jira']);
  expect(await found(repo, 'jira')).toEqual(['jira', 'board']);
  expect(await found(repo, '--tag', 'tracking', '--verified')).toEqual(['board']);
  expect(await found(repo, '--author', 'jose')).toEqual(['jira']);
  expect(await ok(repo, 'extension', 'search', 'impostor')).toBe('No extension matches.\n');
  expect(await ok(repo, 'extension', 'info', 'lint')).toContain('not installed; listed in community');
});

test('a catalog is fetched once an hour, and a stale one serves while it cannot be reached', async () => {
  const { server, repo, age } = await withCatalogs([{ id: 'old' }]);
  await found(repo);
  expect(repo.git('status', '--porcelain')).toBe('');
  server.routes['/trusted'] = catalogOf([{ id: 'new' }]);
  age(58);
  expect(await found(repo)).toEqual(['old']);
  expect(server.requests).toHaveLength(2);
  age(61);
  expect(await found(repo)).toEqual(['new']);

  server.routes['/trusted'] = catalogOf([{ id: 'newer' }]);
  expect(await found(repo, '--refresh')).toEqual(['newer']);
  for (const answer of [down, '<html>Log in to the hotel network</html>']) {
    server.routes['/trusted'] = answer;
    age(5000);
    expect(await ok(repo, 'extension', 'search')).toMatch(/^newer .*Note: The catalog "trusted" is shown as of/s);
  }
});

test('an id installs only from a catalog that allows it, and only what the entry promises', async () => {
  const archive = zipOf(extensionFiles('notes'));
  const download_url = '/notes.zip';
  const { server, repo } = await withCatalogs(
    [
      { id: 'notes', download_url, sha256: sha256(archive) },
      { id: 'tampered', download_url, sha256: sha256('other') },
      { id: 'alias', download_url },
      { id: 'future', download_url, requires: { speckit_version: '>=2' } },
      { id: 'git', bundled: true },
    ],
    [{ id: 'wild', download_url }],
  );
  server.routes[download_url] = archive;
  const error = (id) => refused(repo, 'extension', 'add', id);
  expect(await error('wild')).toMatch(/^not_installable: .*discovery only.*extension add http:.*notes.zip/);
  expect(await error('future')).toMatch(/^incompatible_addon/);
  expect(await error('git')).toMatch(/^not_installable: .*extensions\/git/);
  expect(await error('nothing')).toMatch(/^unknown_addon/);
  expect(server.requests).not.toContain(download_url);
  expect(await error('tampered')).toMatch(/^checksum_mismatch/);
  expect(await error('alias')).toContain('its id is "notes", not "alias"');
  expect(await ok(repo, 'extension', 'add', 'notes')).toContain('Added the extension notes 1.0.0');
});

test('while a stronger catalog is out, a weaker one can be searched but not installed from', async () => {
  const { server, repo } = await withCatalogs([], [{ id: 'notes', download_url: '/notes.zip' }]);
  Object.assign(server.routes, { '/trusted': down, '/community': down });
  expect(await refused(repo, 'extension', 'search')).toMatch(/^catalog_unavailable/);
  server.routes['/community'] = catalogOf([{ id: 'notes', download_url: '/notes.zip' }]);
  expect(await found(repo)).toEqual(['notes']);
  expect(await refused(repo, 'extension', 'add', 'notes')).toMatch(/^catalog_unavailable: .*outranks/);
});

test('update takes newer releases one by one, and a failed one stays as it was', async () => {
  const entries = (version) => ['good', 'bad', 'mine'].map((id) => ({ id, version, download_url: `/${id}.zip` }));
  const { server, repo } = await withCatalogs(entries('1.9.0'));
  const release = (id, version) =>
    Object.assign(server.routes, { [`/${id}.zip`]: zipOf(extensionFiles(id, {}, {}, version)) });
  for (const id of ['good', 'bad']) {
    release(id, '1.9.0');
    await ok(repo, 'extension', 'add', id);
  }
  await ok(repo, 'extension', 'add', sourceFolder(extensionFiles('mine')));
  await ok(repo, 'extension', 'disable', 'good');
  release('good', '1.10.0');
  Object.assign(server.routes, { '/trusted': catalogOf(entries('1.10.0')), '/bad.zip': 'PK broken' });

  expect(await ok(repo, 'extension', 'update', '--dry-run')).toMatch(/good +1.9.0 -> 1.10.0 +available/);
  const { status, stdout } = await run(repo, ['extension', 'update']);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^bad .* failed +bad_archive.*\ngood .* updated\nmine .* skipped +It did not come from/);
  expect(await json(repo, 'extension', 'list')).toMatchObject([
    { id: 'bad', version: '1.9.0' },
    { id: 'good', version: '1.10.0', enabled: false },
    { id: 'mine', version: '1.0.0' },
  ]);
});

test("the environment outranks the project's file, and that the user's", async () => {
  const server = await serve({
    '/env': catalogOf([{ id: 'lean', download_url: '/lean.zip' }], 'presets'),
    '/lean.zip': zipOf(presetFiles('lean', [{ name: 'spec-template', text: 'Lean' }])),
  });
  const listing = (name) => ({
    '.specify/preset-catalogs.yml': stringify({ catalogs: [{ name, url: server.url(`/${name}`) }] }),
  });
  const home = makeFolder(listing('user'), 'home');
  const repo = makeRepo();
  const stack = async (env = {}) => {
    const { stdout } = await run(repo, ['preset', 'catalogs', '--json'], {
      HOME: home.dir,
      USERPROFILE: home.dir,
      ...env,
    });
    return JSON.parse(stdout);
  };
  expect(await stack()).toMatchObject([{ name: 'user', installAllowed: false }]);
  repo.write(listing('project'));
  expect(await stack()).toMatchObject([{ name: 'project' }]);
  const env = { SPECKIT_PRESET_CATALOG_URL: server.url('/env') };
  expect(await stack(env)).toMatchObject([{ url: server.url('/env'), installAllowed: true }]);
  expect((await run(repo, ['preset', 'add', 'lean'], env)).stdout).toContain('Added the preset lean');
});

// Neither of these makes a request.
test('the built-in community catalog is for discovery only, and a catalog must use HTTPS', () => {
  expect(builtInSources('preset')).toMatchObject([
    { url: expect.stringMatching(/^https:.*\/presets\/catalog\.json$/), installAllowed: true },
    { url: expect.stringMatching(/^https:.*\/presets\/catalog\.community\.json$/), installAllowed: false },
  ]);
  const folder = makeFolder({ '.specify/extension-catalogs.yml': 'catalogs:\n- url: http://example.com/catalog.json' });
  expect(() => catalogSources(projectOf(folder), 'extension')).toThrow(/does not use HTTPS/);
});
