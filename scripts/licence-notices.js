import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** The licence of every package that has code in the bundle. */
export function licenceNotices(root, bundledFiles) {
  const folders = new Set(bundledFiles.map((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file)?.[0]));
  folders.delete(undefined);
  return [...folders]
    .sort()
    .map((folder) => {
      const read = (file) => readFileSync(resolve(root, folder, file), 'utf8');
      const { name, version, license } = JSON.parse(read('package.json'));
      const file = readdirSync(resolve(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
      return `${name} ${version} (${license})\n\n${file ? read(file).trim() : ''}\n`;
    })
    .join(`\n${'-'.repeat(80)}\n\n`);
}
