import { join } from 'node:path';
import { build } from 'esbuild';

/** Bundles the dashboard's page into `dist/page/`, and returns the files that went into it. */
export async function buildPage(root, dist) {
  const source = (file) => `src/dashboard/page/${file}`;
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['index.html', 'icon.svg', 'main.tsx', 'styles/main.css'].map(source),
    entryNames: '[name]',
    loader: { '.html': 'copy', '.svg': 'copy' },
    outdir: join(dist, 'page'),
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    metafile: true,
    logLevel: 'warning',
  });
  return Object.keys(metafile.inputs);
}
