import { chmodSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { licenceNotices } from './licence-notices.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');

rmSync(dist, { recursive: true, force: true });
const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { cli: 'src/cli.ts', catalog: 'src/tools/catalog.ts' },
  outdir: dist,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  metafile: true,
  logLevel: 'warning',
  // Bundled CommonJS libraries still call require() for Node's own modules.
  banner: {
    js: "import{createRequire as __createRequire}from'node:module';const require=__createRequire(import.meta.url);",
  },
});
const inputs = Object.keys(metafile.inputs);

if (existsSync(join(root, 'scripts/build-page.js'))) {
  const { buildPage } = await import('./build-page.js');
  inputs.push(...(await buildPage(root, dist)));
}

// `tools/list` is answered from this file, so that starting the server loads no tool.
const { toolCatalog, protocolVersions, configSchema } = await import(pathToFileURL(join(dist, 'catalog.js')));
writeFileSync(join(dist, 'tools.json'), JSON.stringify({ tools: toolCatalog(), protocolVersions }));
writeFileSync(join(dist, 'config.schema.json'), `${JSON.stringify(configSchema(), null, 2)}\n`);
writeFileSync(join(dist, 'THIRD-PARTY-NOTICES.txt'), licenceNotices(root, inputs));
rmSync(join(dist, 'catalog.js'));
chmodSync(join(dist, 'cli.js'), 0o755);
