import type { Rule } from '../../rule.ts';
import type { VerifyFacts } from '../../work/facts.ts';
import { incompleteTasks } from './incomplete-tasks.ts';
import { layoutMismatch } from './layout-mismatch.ts';
import { missingFile } from './missing-file.ts';
import { noTests } from './no-tests.ts';
import { requirementUnimplemented } from './requirement-unimplemented.ts';
import { specDrift } from './spec-drift.ts';
import { stubLeft } from './stub-left.ts';
import { unplannedChange } from './unplanned-change.ts';
import { untouchedFile } from './untouched-file.ts';

export const verifyRules: readonly Rule<VerifyFacts>[] = [
  incompleteTasks,
  untouchedFile,
  stubLeft,
  missingFile,
  requirementUnimplemented,
  noTests,
  specDrift,
  layoutMismatch,
  unplannedChange,
];
