import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'specyard-bench-')));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** From here on, nothing started by this process sees the real home folder. */
export function leaveHome() {
  writeFiles(scratch, {
    'home/.gitconfig': '[user]\nname = Bench\nemail = bench@example.com\n[init]\ndefaultBranch = main\n',
  });
  process.env.HOME = join(scratch, 'home');
  for (const name of ['XDG_CONFIG_HOME', 'CLAUDE_PROJECT_DIR', 'OTEL_ENABLED']) delete process.env[name];
  // Reading extra certificates can double Node's own start, which would flatter every ratio to it.
  delete process.env.NODE_EXTRA_CA_CERTS;
}

export const git = (cwd, ...args) => execFileSync('git', args, { cwd, encoding: 'utf8', stdio: 'pipe' });
export const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1);

export function writeFiles(dir, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), text);
  }
}

/** A repository with whatever `fill` puts in it as its first commit. */
export function repository(fill) {
  const dir = mkdtempSync(join(scratch, 'repo-'));
  git(dir, 'init', '-q');
  fill(dir);
  git(dir, 'add', '-A');
  git(dir, 'commit', '-q', '--allow-empty', '-m', 'chore: start');
  return dir;
}

/** A feature with independent tasks, and a requirement for every ten of them. */
export function featureFiles(folder, taskCount) {
  const requirement = (number) => `FR-${String(number).padStart(3, '0')}`;
  const requirements = numbers(Math.ceil(taskCount / 10)).map(
    (n) => `- **${requirement(n)}**: The system MUST keep record${n} for ${n} days.`,
  );
  const tasks = numbers(taskCount).map(
    (n) =>
      `- [ ] T${String(n).padStart(3, '0')} [P] [US1] Part ${n} in src/part${n}.ts (${requirement(Math.ceil(n / 10))})`,
  );
  return {
    [`${folder}/spec.md`]: `# Parts\n\n### User Story 1 - Parts (Priority: P1)\n\n1. **Given** a part, **When** it is built, **Then** it works.\n\n## Requirements\n\n${requirements.join('\n')}\n`,
    [`${folder}/plan.md`]: '# Plan\n\n## Technical Context\n\n**Language/Version**: TypeScript\n',
    [`${folder}/tasks.md`]: `# Tasks\n\n## Phase 1: User Story 1 - Parts\n\n${tasks.join('\n')}\n`,
  };
}
