import type { Finding, Report } from '../../checks/report.ts';
import { plural } from '../../project/wording.ts';
import { describeCounts } from '../../tools/checks/report-text.ts';

export type Checked = Report & { feature: string; notice?: string };
export type Outcome = Checked | { feature: string; error: string; tooEarly: boolean };

export function checkedAmong(outcomes: readonly Outcome[]): Checked[] {
  return outcomes.filter((outcome) => 'findings' in outcome);
}

/** Every feature finds the same fault in the constitution. A person needs to hear of it once. */
export function withoutRepeats(outcomes: readonly Outcome[]): Outcome[] {
  const seen = new Set<string>();
  const isNew = ({ file, line, message }: Finding): boolean => seen.size < seen.add(`${file}:${line}:${message}`).size;
  return outcomes.map((outcome) =>
    'error' in outcome ? outcome : { ...outcome, findings: outcome.findings.filter(isNew) },
  );
}

/** `003-tags: 2 findings (1 high, 1 low)` */
export function summaryOf(outcomes: readonly Outcome[]): string {
  const checked = checkedAmong(outcomes);
  const counts = { critical: 0, high: 0, medium: 0, low: 0 };
  for (const { findings } of checked) for (const { severity } of findings) counts[severity]++;
  return `${checked.length === 1 ? checked[0]?.feature : plural(checked.length, 'feature')}: ${describeCounts(counts)}`;
}
