import { readdirSync } from 'node:fs';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { hooksFor } from '../../src/addons/hooks.ts';
import { addonPrompts, resolveStep, stepNames } from '../../src/addons/prompts.ts';
import { listTemplates, resolveTemplate } from '../../src/addons/templates.ts';
import { isSpecifier, isVersion } from '../../src/addons/versions.ts';
import {
  json,
  ok,
  projectOf,
  REAL_ADDONS,
  realAddonsTest,
  run,
  serve,
  snapshot,
  sourceFolder,
} from '../support/addons.ts';
import { Folder, makeRepo } from '../support/folder.ts';

const real = new Folder(REAL_ADDONS);
const named = (pattern) => readdirSync(REAL_ADDONS).filter((name) => pattern.test(name));

realAddonsTest('every real manifest installs, takes effect, and is removed without a trace', async () => {
  const repo = makeRepo();
  const project = projectOf(repo);
  const texts = () => [
    ...addonPrompts(project).map(({ body }) => body),
    ...stepNames().map((step) => resolveStep(project, step).text),
    ...listTemplates(project).map((name) => resolveTemplate(project, name).text),
  ];
  await ok(repo, 'integration', 'add', 'claude');
  const before = { files: snapshot(repo), texts: texts() };
  const manifests = named(/\.(extension|preset)\.yml$/);
  expect(manifests).not.toEqual([]);

  for (const name of manifests) {
    const kind = name.split('.').at(-2);
    const manifest = parse(real.read(name));
    const parts = Object.values(manifest.provides).flat();
    const bodies = parts.map(({ file, strategy }) => [
      file,
      `From ${file}. ${strategy === 'wrap' ? '{CORE_TEMPLATE}' : ''}`,
    ]);
    const source = sourceFolder({ [`${kind}.yml`]: real.bytes(name), ...Object.fromEntries(bodies) });

    expect(await json(repo, kind, 'add', source)).toMatchObject({ addon: { id: manifest[kind].id }, notes: [] });
    for (const { file } of parts) expect(texts().join('\n')).toMatch(new RegExp(`From \\S*${file}`));
    for (const [event, { command }] of Object.entries(manifest.hooks ?? {})) {
      expect(hooksFor(project, event)).toMatchObject([{ prompt: command }]);
    }
    await ok(repo, kind, 'remove', manifest[kind].id);
    expect({ files: snapshot(repo), texts: texts() }).toEqual(before);
  }
});

realAddonsTest('every entry of the real catalogs is read', async () => {
  const catalogs = named(/\.catalog.*\.json$/);
  expect(catalogs).not.toEqual([]);
  for (const name of catalogs) {
    const [key] = name.split('.');
    const server = await serve({ '/catalog': real.bytes(name) });
    const env = { SPECKIT_CATALOG_URL: server.url('/catalog'), SPECKIT_PRESET_CATALOG_URL: server.url('/catalog') };
    const { entries, warnings } = JSON.parse(
      (await run(makeRepo(), [key.slice(0, -1), 'search', '--json'], env)).stdout,
    );

    const listed = Object.values(JSON.parse(real.read(name))[key]);
    const essence = ({ id, name, version, tags }) => ({ id, name, version, tags });
    expect(warnings).toEqual([]);
    expect(entries.map(essence)).toEqual(listed.map(essence));
    expect(entries.map(({ downloadUrl }) => downloadUrl)).toEqual(listed.map((entry) => entry.download_url));
    for (const { version, requires = '>=0', compatible } of entries) {
      expect([isVersion(version), isSpecifier(requires), compatible]).toEqual([
        true,
        true,
        !/<(0|1\.0)\./.test(requires),
      ]);
    }
  }
});
