import type { Tool } from '../define.ts';
import { gitBranch } from './git-branch.ts';
import { gitCommit } from './git-commit.ts';
import { gitRebase } from './git-rebase.ts';
import { gitStash } from './git-stash.ts';
import { gitStatus } from './git-status.ts';
import { gitUndo } from './git-undo.ts';
import { gitWorktree } from './git-worktree.ts';

export const gitTools: Tool[] = [gitStatus, gitBranch, gitCommit, gitStash, gitRebase, gitWorktree, gitUndo];
