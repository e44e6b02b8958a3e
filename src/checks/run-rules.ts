import { relativePath } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import { clip } from '../project/wording.ts';
import { coverageRows, needsTask } from './coverage.ts';
import type { Documents } from './documents.ts';
import { countBySeverity, type Finding, type Metrics, type Report, SEVERITIES, type Severity } from './report.ts';
import type { Question } from './review/question.ts';
import type { Place, Rule } from './rule.ts';
import { RULE_NAMES } from './rules/names.ts';

const MAX_MESSAGE = 600;
const MAX_PLACES = 6;

export function runRules<Facts extends Documents>(
  project: Project,
  rules: readonly Rule<Facts>[],
  facts: Facts,
  questions: readonly Question[],
): Report {
  const settings = project.config['checks.rules'];
  const shown = new Map<string, string>();
  const fileOf = ({ path }: Place): string => {
    if (!shown.has(path)) shown.set(path, relativePath(project.root, path));
    return shown.get(path) ?? path;
  };
  const skipped = new Map<string, string[]>();
  const found = rules.flatMap((rule) => {
    const setting = settings[rule.name] as Severity | 'off' | undefined;
    const reason = setting === 'off' ? 'turned off in checks.rules' : rule.skip?.(facts);
    if (reason) skipped.set(reason, [...(skipped.get(reason) ?? []), rule.name]);
    if (reason || setting === 'off') return [];
    return rule.check(facts).map(
      (fault): Finding => ({
        id: rule.category,
        rule: rule.name,
        severity: setting ?? fault.severity ?? rule.severity,
        file: fileOf(fault.at),
        line: fault.at.line,
        message: clip(fault.message, MAX_MESSAGE),
        fix: clip(fault.fix, MAX_MESSAGE),
        ...(fault.source && { path: clip(fault.source, MAX_MESSAGE) }),
      }),
    );
  });
  const misspelt = Object.keys(settings).filter(
    (name) => !RULE_NAMES.analyze.includes(name) && !RULE_NAMES.verify.includes(name),
  );
  if (misspelt.length > 0)
    skipped.set(
      'named in checks.rules, but there is no such rule',
      misspelt.slice(0, 5).map((name) => clip(name, 40)),
    );
  const findings = numbered(found.sort(worstFirst));

  return {
    findings,
    metrics: metricsOf(facts, findings),
    coverage: coverageRows(facts.links),
    review: questions.map(({ topic, question, places }) => {
      const named = places
        .slice(0, 4 * MAX_PLACES)
        .map((place) => (typeof place === 'string' ? place : `${fileOf(place)}:${place.line}`));
      return {
        topic,
        question: clip(question, MAX_MESSAGE),
        places: [...new Set(named)].slice(0, MAX_PLACES).map((place) => clip(place, 200)),
      };
    }),
    skipped: [...skipped].map(([reason, names]) => ({ rules: names, reason })),
  };
}

/** Not by locale: the order must be the same on every machine. */
function worstFirst(a: Finding, b: Finding): number {
  const bySeverity = SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity);
  return bySeverity || Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line;
}

function numbered(findings: readonly Finding[]): Finding[] {
  const counts: Record<string, number> = {};
  return findings.map((finding) => {
    const number = (counts[finding.id] ?? 0) + 1;
    counts[finding.id] = number;
    return { ...finding, id: `${finding.id}${number}` };
  });
}

function metricsOf({ spec, tasks, links }: Documents, findings: readonly Finding[]): Metrics {
  const binding = links.filter(({ requirement }) => needsTask(requirement));
  const covered = binding.filter((link) => link.tasks.length > 0).length;
  return {
    requirements: binding.length,
    stories: spec?.stories.length ?? 0,
    tasks: tasks.length,
    done: tasks.filter(({ state }) => state === 'done').length,
    ...(binding.length > 0 && { coveragePercent: Math.floor((100 * covered) / binding.length) }),
    ...countBySeverity(findings),
  };
}
