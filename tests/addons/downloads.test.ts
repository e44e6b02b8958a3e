import { createHash } from 'node:crypto';
import { readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkedUrl } from '../../src/addons/download.ts';
import { extensionFiles, ok, refused, run, serve, tarOf, under, zipOf } from '../support/addons.ts';
import { makeFolder, makeRepo } from '../support/folder.ts';

const files = extensionFiles('notes');
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const redirect = (location) => (_, response) => response.writeHead(302, { location }).end();
const zeros = (megabytes) => Buffer.alloc(megabytes * 1024 * 1024);

test.for([
  ['zip', (content) => zipOf({ ...content, '__MACOSX/._a': '' }, { 'notes-1.0/bin/tool': 0o100755 })],
  ['tar.gz', (content) => tarOf(content, { 'notes-1.0/bin/tool': { mode: 0o755 } })],
])('a %s of a repository installs from behind a redirect, and from disk', async ([, pack]) => {
  const archive = pack(under('notes-1.0', { ...files, 'bin/tool': 'tool', 'guía.md': 'Añadir', empty: '' }));
  const server = await serve({ '/latest': redirect('/archive'), '/archive': archive });
  const repo = makeRepo();
  await ok(repo, 'extension', 'add', server.url('/latest'), '--sha256', sha256(archive).toUpperCase());
  expect(repo.read('.specify/extensions/notes/guía.md')).toBe('Añadir');
  expect(repo.read('.specify/extensions/notes/empty')).toBe('');
  expect(statSync(repo.path('.specify/extensions/notes/bin/tool')).mode & 0o100).toBeTruthy();

  const withoutGit = makeFolder({ 'notes.archive': archive });
  expect((await run(withoutGit, ['extension', 'add', 'notes.archive'])).stdout).toContain('Added the extension notes');
});

function damaged() {
  const archive = zipOf(files, {}, 0);
  archive[archive.indexOf('Run notes')] ^= 1;
  return archive;
}

/** Its directory claims one byte for a file of 60 MB. */
function understated() {
  const archive = zipOf({ big: zeros(60), ...files });
  archive.writeUInt32LE(1, archive.indexOf('PK\x01\x02', 0, 'latin1') + 24);
  return archive;
}

function endless(_, response) {
  const chunk = zeros(1);
  const pour = () => {
    while (!response.destroyed && response.write(chunk));
  };
  response.on('drain', pour);
  pour();
}

function cutOff(_, response) {
  const archive = zipOf(files);
  response
    .writeHead(200, { 'content-length': archive.length })
    .write(archive.subarray(0, 90), () => response.destroy());
}

const link = (type) => () => tarOf({ ...files, link: '' }, { link: { type, linkpath: 'extension.yml' } });
const many = () => Object.fromEntries(Array.from({ length: 10_001 }, (_, index) => [`f${index}`, '']));

test.for([
  ['a zip with ../', () => zipOf({ ...files, '../../../../escaped': 'x' }), /^unsafe_addon: .*leads outside/],
  ['a zip with ..\\', () => zipOf({ ...files, '..\\escaped': 'x' }), /^unsafe_addon/],
  ['a zip with a drive letter', () => zipOf({ ...files, 'C:/escaped': 'x' }), /^unsafe_addon/],
  [
    'a zip with a symlink',
    () => zipOf({ ...files, link: 'extension.yml' }, { link: 0o120777 }),
    /^unsafe_addon: .*link/,
  ],
  ['a zip that names a file twice', () => zipOf({ ...files, './extension.yml': '' }), /^unsafe_addon: .*twice/],
  ['a zip with a file where a folder must be', () => zipOf({ commands: 'x', ...files }), /^bad_path/],
  ['a tar with ../', () => tarOf({ ...files, '../../../../escaped': 'x' }), /^unsafe_addon: .*leads outside/],
  ['a tar with a symlink', link('SymbolicLink'), /^unsafe_addon: .*link/],
  ['a tar with a hard link', link('Link'), /^unsafe_addon: .*link/],
  ['a zip past the size limit', () => zipOf({ ...files, a: zeros(26), b: zeros(26) }), /^too_large: .*50 MB/],
  ['a tar past the size limit', () => tarOf({ ...files, big: zeros(51) }), /^too_large: .*50 MB/],
  ['a tar far past it', () => tarOf({ ...files, big: zeros(80) }), /^too_large: .*50 MB/],
  ['a zip that understates its size', understated, /^bad_archive/],
  ['too many files', () => zipOf({ ...files, ...many() }, {}, 0), /^too_large: .*10,000/],
  ['a download without end', () => endless, /^too_large: .*50 MB/],
  ['a download that breaks off', () => cutOff, /^download_failed/],
  ['half a zip', () => zipOf(files).subarray(0, 200), /^bad_archive/],
  ['half a tar', () => tarOf(files).subarray(0, 200), /^bad_archive/],
  ['a zip with a flipped bit', damaged, /^bad_archive: .*damaged/],
  ['a web page', () => '<html>Sign in</html>', /^bad_archive/],
  ['a missing file', () => undefined, /^download_failed: .*HTTP 404/],
  ['a redirect loop', () => redirect('/archive'), /^download_failed: .*redirects more than 10/],
])('%s is refused, with nothing half installed', async ([, answer, message]) => {
  const server = await serve({ '/archive': answer() });
  const repo = makeRepo();
  expect(await refused(repo, 'extension', 'add', server.url('/archive'))).toMatch(message);
  expect(repo.has('.specify/extensions')).toBe(false);
  expect(readdirSync(repo.path('..'))).toEqual(['shop']);
});

test('a wrong checksum is refused, and a secret in the address is not repeated', async () => {
  const server = await serve({ '/archive?token=hush': zipOf(files) });
  const error = await refused(
    makeRepo(),
    'extension',
    'add',
    server.url('/archive?token=hush'),
    '--sha256',
    sha256('x'),
  );
  expect(error).toMatch(/^checksum_mismatch/);
  expect(error).not.toContain('hush');
});

// The check alone: none of these addresses is ever asked for anything.
test('only HTTPS passes the URL check, but for this machine', () => {
  for (const url of ['https://example.com/a.zip', 'http://localhost:8000/a', 'http://127.0.0.1/a', 'http://[::1]/a']) {
    expect(checkedUrl(url).href).toBe(url);
  }
  for (const url of ['http://example.com/a', 'http://localhost.example.com/', 'ftp://localhost/a', 'file:///a.zip']) {
    expect(() => checkedUrl(url)).toThrow(/does not use HTTPS/);
  }
  expect(() => checkedUrl('example.com/a.zip')).toThrow(/not a URL/);
  expect(() => checkedUrl('https://me:hush@example.com/')).toThrow(/^https:\/\/example.com\/ comes with a user name/);
  const remote = new URL('https://example.com/catalog.json');
  expect(() => checkedUrl('http://example.com/a.zip', remote)).toThrow(/does not use HTTPS/);
  expect(() => checkedUrl('http://localhost/a.zip', remote)).toThrow(/on this machine/);
});
