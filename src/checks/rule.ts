import type { Severity } from './report.ts';

export interface Place {
  /** Absolute. */
  path: string;
  line: number;
}

/** What a rule found. It becomes a `Finding` when it is given its rule's name, a severity and an id. */
export interface Fault {
  at: Place;
  message: string;
  fix: string;
  /** Where this case is more or less grave than is usual for its rule. */
  severity?: Severity;
  /** The source file that it is about, from the project root. */
  source?: string;
}

export interface Rule<Facts> {
  name: string;
  category: 'A' | 'B' | 'C' | 'D' | 'E' | 'F' | 'G';
  severity: Severity;
  /** Why it cannot run, if it cannot. */
  skip?(facts: Facts): string | undefined;
  check(facts: Facts): Fault[];
}

export function at({ path }: { path: string }, { line }: { line: number }): Place {
  return { path, line };
}
