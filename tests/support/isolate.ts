import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

// Nothing of the developer's own set-up reaches a test, and no test reaches their home folder.
const home = realpathSync(mkdtempSync(join(tmpdir(), 'specyard-home-')));
const INHERITED =
  /^(GIT_|CLAUDE_|SPECIFY_|SPECKIT_|SPECYARD_(?!TEST_)|XDG_|GH_|GITHUB_|GITLAB_|FORCE_COLOR|NO_COLOR|NODE_EXTRA_CA_CERTS)|_PROXY$/i;
for (const name of Object.keys(process.env)) if (INHERITED.test(name)) delete process.env[name];
Object.assign(process.env, {
  HOME: home,
  USERPROFILE: home,
  APPDATA: join(home, 'AppData'),
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_AUTHOR_NAME: 'Test',
  GIT_AUTHOR_EMAIL: 'test@example.com',
  GIT_COMMITTER_NAME: 'Test',
  GIT_COMMITTER_EMAIL: 'test@example.com',
});

afterAll(() => rmSync(home, { recursive: true, force: true }));
