import { type Finding, type Metrics, type Report, SEVERITIES } from '../../checks/report.ts';
import { grouped } from '../../project/groups.ts';
import { lines, plural } from '../../project/wording.ts';
import type { ReportPage } from './report-schema.ts';

export function describeReport(page: ReportPage): string {
  const { feature, notice, findings, overflow, metrics, coverage, review, omitted, skipped, list, nextOffset } = page;
  const more = (count: number, name: string, shown: number): string | false =>
    count > 0 &&
    `${count} more under ${name}: call again with list "${name}" and offset ${name === (list ?? 'findings') ? nextOffset : shown}.`;
  return lines(
    `${feature}: ${describeCounts(metrics)}. ${describeProgress(metrics)}.`,
    notice,
    describeFindings(findings),
    more(overflow, 'findings', 0),
    skipped.map(describeSkipped),
    coverage.length > 0 && `Coverage: ${coverage.map(describeRow).join('; ')}`,
    more(omitted.coverage, 'coverage', coverage.length),
    review.length > 0 && 'For review:',
    review.map(({ question, places }) => `- ${question} (${places.join(', ')})`),
    more(omitted.review, 'review', review.length),
  );
}

/** `3 findings (1 high, 2 low)` */
export function describeCounts(counts: Pick<Metrics, Finding['severity']>): string {
  const present = SEVERITIES.filter((severity) => counts[severity] > 0);
  const total = present.reduce((sum, severity) => sum + counts[severity], 0);
  return total === 0
    ? 'no findings'
    : `${plural(total, 'finding')} (${present.map((severity) => `${counts[severity]} ${severity}`).join(', ')})`;
}

export function describeProgress({ done, tasks, requirements, coveragePercent }: Metrics): string {
  const covered =
    coveragePercent === undefined
      ? ''
      : `, ${coveragePercent}% of ${plural(requirements, 'requirement')} linked to a task`;
  return `${done} of ${plural(tasks, 'task')} done${covered}`;
}

export function describeSkipped({ rules, reason }: Report['skipped'][number]): string {
  return `Skipped ${rules.join(', ')}: ${reason}.`;
}

/** What findings have in common is said once. */
function describeFindings(findings: readonly Finding[]): string[] {
  return [...grouped(findings, ({ severity, rule, file }) => [`${severity} ${rule} in ${file}`])].flatMap(
    ([heading, same]) => [
      heading,
      ...same.flatMap(({ id, line, message, fix }, index) => [
        `  ${id} line ${line}: ${message}`,
        ...(fix === same[index + 1]?.fix ? [] : [`  Fix: ${fix}`]),
      ]),
    ],
  );
}

function describeRow({ requirement, tasks, moreTasks, basis }: ReportPage['coverage'][number]): string {
  if (basis === 'none') return `${requirement} none`;
  return `${requirement} ${tasks.join(' ')}${moreTasks ? ` +${moreTasks}` : ''}${basis === 'inferred' ? ' (inferred)' : ''}`;
}
