/** Worst first. */
export const SEVERITIES = ['critical', 'high', 'medium', 'low'] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Finding {
  /** The category's letter and a number: `B1`. */
  id: string;
  rule: string;
  severity: Severity;
  /** The document, from the project root. */
  file: string;
  line: number;
  message: string;
  fix: string;
  /** The source file that it is about. */
  path?: string;
}

export interface CoverageRow {
  requirement: string;
  tasks: string[];
  basis: 'cited' | 'inferred' | 'none';
  /** How many of its tasks are done. */
  done: number;
}

/** What only a reader can settle. */
export interface ReviewItem {
  topic: string;
  question: string;
  /** `specs/003-tags/spec.md:41`, or a source file. */
  places: string[];
}

export interface Metrics extends Record<Severity, number> {
  /** Functional and non-functional ones, without the success criteria. */
  requirements: number;
  stories: number;
  tasks: number;
  done: number;
  /** The share of requirements that have a task, cited or inferred. Absent where there are none. */
  coveragePercent?: number;
}

/** Whole and in order. Cutting it to size is up to whoever shows it. */
export interface Report {
  findings: Finding[];
  metrics: Metrics;
  coverage: CoverageRow[];
  review: ReviewItem[];
  /** Rules that could not run, and why. */
  skipped: { rules: string[]; reason: string }[];
}

export function isAtLeast(severity: Severity, threshold: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(threshold);
}

export function countBySeverity(findings: readonly Finding[]): Record<Severity, number> {
  const counts = { critical: 0, high: 0, medium: 0, low: 0 };
  for (const { severity } of findings) counts[severity]++;
  return counts;
}
