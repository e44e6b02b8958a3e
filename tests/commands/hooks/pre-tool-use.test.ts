import { describe, expect, test } from 'vitest';
import { type Folder, makeFolder } from '../../support/folder.ts';
import { BRANCH, branchWithWork, colleaguePushes, configure, publishedBranch } from '../../tools/remote/scene.ts';
import { ran, runHook, shell } from './run-hook.ts';

const before = (repo: Folder, command: string, env = {}) => runHook(repo, 'PreToolUse', shell(command), env);
const denied = (fact: string) => ({ decision: 'deny', text: expect.stringContaining(fact) });

describe('commits', () => {
  test('a message is held to the settings, however it is passed', () => {
    const { repo } = branchWithWork();
    repo.write({ 'message.txt': 'stuff\n' });
    const signed = `git commit -m "$(cat <<'EOF'\nfix: mend it\n\nCo-Authored-By: A Model <m@example.com>\nEOF\n)"`;
    expect(before(repo, signed)).toMatchObject(denied('Co-Authored-By'));
    expect(before(repo, 'git add . && HUSKY=0 git commit -am "did stuff"')).toMatchObject(denied('commit.pattern'));
    expect(before(repo, 'git commit -F - <<EOF\nyolo: ship\nEOF')).toMatchObject(denied('commit.types'));
    expect(before(repo, 'git commit --file=message.txt')).toMatchObject(denied('commit.pattern'));
    configure(repo, { commit: { signature: { stripCoAuthoredBy: false } } });
    expect(before(repo, signed)).toBeUndefined();
  });

  test('a good message, one that only running would tell, and mere text pass in silence', () => {
    const line = [
      'git commit -m "feat(ui)!: drop tabs" -m "They are $gone."',
      'git commit --amend --no-edit',
      'git commit --fixup HEAD -m note',
      'git commit -m "$MESSAGE"',
      'echo "git commit -m bad"',
      'mkdir x && cd x && git init && git commit -m scratch',
    ];
    expect(before(branchWithWork().repo, line.join('; '))).toBeUndefined();
  });

  test('the default branch is protected in the checkout and on the branch where the commit will really land', () => {
    const { repo } = branchWithWork();
    const commit = 'commit -m "fix: a"';
    expect(before(repo, `git switch main && git ${commit}`)).toMatchObject({
      decision: undefined,
      text: expect.stringContaining('default branch'),
    });
    repo.git('switch', '-q', 'main');
    const other = repo.worktree('fix/other');
    configure(repo, { git: { protectDefaultBranch: 'block' } });
    expect(before(repo, `git ${commit}`)).toMatchObject(denied('git.protectDefaultBranch'));
    expect(before(other, `git -C ../shop ${commit}`)).toMatchObject({ decision: 'deny' });
    expect(before(repo, `cd ${other.dir} && git ${commit}`)).toBeUndefined();
    expect(before(repo, `git checkout -b fix/a && git ${commit}`)).toBeUndefined();
  });
});

describe('branches', () => {
  test.each([
    'checkout -qb Stuff',
    'switch --create=Stuff',
    'branch Stuff main',
    'branch -m Stuff',
    'worktree add ../x -b Stuff',
  ])('git %s is held to branch.pattern', (command) => {
    expect(before(branchWithWork().repo, `git ${command}`)).toMatchObject(denied('branch.pattern'));
  });

  test('good names, feature names, a colleague’s branch and other uses of git branch pass', () => {
    const { repo } = branchWithWork();
    repo.git('push', '-q', 'origin', 'HEAD:Legacy');
    const line =
      'git switch -c fix/typo; git checkout -b 004-tags; git checkout -b Legacy origin/Legacy; git branch -D Old; git branch --contains HEAD';
    expect(before(repo, line)).toBeUndefined();
  });

  test('edits are stashed before a switch, and come back on return', () => {
    const { repo } = branchWithWork();
    repo.write({ 'theme.css': 'edited\n', 'new.txt': 'new\n' });
    expect(before(repo, 'git checkout main')?.text).toContain('are in stash');
    repo.git('checkout', '-q', 'main');
    expect(runHook(repo, 'PostToolUse', ran('git checkout main'))).toBeUndefined();
    expect(repo.git('status', '--porcelain')).toBe('');
    repo.git('switch', '-q', '-');
    expect(runHook(repo, 'PostToolUse', ran('git switch -'))?.text).toContain('are back');
    expect([repo.read('theme.css'), repo.read('new.txt'), repo.git('stash', 'list')]).toEqual([
      'edited\n',
      'new\n',
      '',
    ]);
  });

  test.each([
    ['UserPromptSubmit', { prompt: 'no, stay here' }],
    ['PreToolUse', shell('git status')],
    ['Stop', {}],
  ])('after a switch that the person refused, they come back at the next %s', (event, fields) => {
    const { repo } = branchWithWork();
    repo.write({ 'theme.css': 'edited\n' });
    before(repo, 'git switch main');
    expect(repo.read('theme.css')).toBe('dark\n');
    expect(runHook(repo, event, fields)?.text).toContain('are back');
    expect(repo.read('theme.css')).toBe('edited\n');
  });

  test('nothing is stashed where the line has its own use for the edits, is refused, or the setting is off', () => {
    const { repo } = branchWithWork();
    repo.write({ 'theme.css': 'edited\n' });
    const lines = [
      'git commit -am "fix: a" && git switch main',
      'git checkout main -- README.md',
      'git checkout README.md',
      'git switch --merge main',
      'git switch -c fix/b',
      'git switch main && git switch -c Bad',
    ];
    for (const line of lines) before(repo, line);
    configure(repo, { branch: { autoStashOnSwitch: false } });
    before(repo, 'git switch main');
    expect(repo.git('stash', 'list')).toBe('');
  });
});

describe('pushes', () => {
  test('a forced push is put to the person, refused or let through, by rebase.allowForcePush', () => {
    const { repo } = publishedBranch();
    repo.git('commit', '-q', '--amend', '-m', 'feat: reworded');
    expect(before(repo, 'git push -u origin HEAD && git push -f --dry-run')).toBeUndefined();
    for (const push of ['push -uf', 'push --force-with-lease origin HEAD', `push origin +${BRANCH}`])
      expect(before(repo, `git ${push}`)).toMatchObject({
        decision: 'ask',
        text: expect.stringContaining(`origin/${BRANCH}`),
      });
    configure(repo, { rebase: { allowForcePush: 'never' } });
    expect(before(repo, 'git push --force')).toMatchObject(denied('rebase.allowForcePush'));
    configure(repo, { rebase: { allowForcePush: 'always' }, git: { protectDefaultBranch: 'block' } });
    expect(before(repo, 'git push --force')).toBeUndefined();
    expect(before(repo, 'git push --all --force')).toMatchObject({ decision: 'ask' });
    expect(before(repo, 'git push -f origin HEAD:main')).toMatchObject(denied('default branch'));
  });

  test('one that would erase a colleague’s commit is refused, fetched or not', () => {
    const { repo, remote } = publishedBranch();
    configure(repo, { rebase: { allowForcePush: 'always' } });
    colleaguePushes(remote, BRANCH);
    expect(before(repo, 'git push -f')).toMatchObject(denied('never in this branch'));
    repo.git('fetch', '-q');
    expect(before(repo, 'git push --force-with-lease')).toMatchObject(denied('never in this branch'));
  });

  test('a spawned agent may neither push nor open a request', () => {
    const { repo } = branchWithWork();
    const spawned = { CLAUDE_SPAWNED_BY: 'lead' };
    expect(before(repo, 'git push', spawned)).toMatchObject(denied('agentTeams.orchestratorOnly'));
    expect(before(repo, 'gh pr create --fill', spawned)).toMatchObject(denied('pull or merge request'));
    expect(before(repo, 'gh pr create --fill')).toBeUndefined();
  });
});

test('outside a repository nothing is held to anything', () => {
  expect(before(makeFolder(), 'git commit -m bad; git push -f')).toBeUndefined();
});
