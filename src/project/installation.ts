import { join, resolve } from 'node:path';

export { version } from '../../package.json';

// The bundle lies flat in dist/; unit tests import this file from src/project/.
const packageRoot = resolve(__dirname, __filename.endsWith('.ts') ? '../..' : '..');

/** A file shipped with this installation, such as `templates/prompts` or `dist/cli.js`. */
export function packagePath(...parts: string[]): string {
  return join(packageRoot, ...parts);
}

/** The program and first argument that start this very installation. */
export function launchCommand(): [string, string] {
  return [process.execPath, packagePath('dist', 'cli.js')];
}
