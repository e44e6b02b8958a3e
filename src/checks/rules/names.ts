import { SpecyardError } from '../../project/errors.ts';
import { clip } from '../../project/wording.ts';
import type { Finding } from '../report.ts';
import { analyzeRules } from './analyze/index.ts';
import { verifyRules } from './verify/index.ts';

export const RULE_NAMES = {
  analyze: analyzeRules.map(({ name }) => name),
  verify: verifyRules.map(({ name }) => name),
};

export type Check = keyof typeof RULE_NAMES;

/** A test that keeps one rule's findings, or all. A misspelt name must not pass for a clean result. */
export function ofRule(check: Check, rule: string | undefined): (finding: Finding) => boolean {
  if (!rule || RULE_NAMES[check].includes(rule)) return (finding) => !rule || finding.rule === rule;
  throw new SpecyardError(
    'bad_argument',
    `${check} has no rule "${clip(rule, 60)}". Use one of: ${RULE_NAMES[check].join(', ')}.`,
  );
}
