import type { Files } from '../support/folder.ts';

// A small feature with nothing wrong in it. Each test spoils a copy in one way.

export const SPEC = `# Feature Specification: Loans

## User Scenarios & Testing

### User Story 1 - Borrow a book (Priority: P1)

A member takes a book home.

**Acceptance Scenarios**:

1. **Given** a free copy, **When** a member borrows it, **Then** a loan is recorded

### User Story 2 - Return a book (Priority: P2)

A member brings a book back.

**Acceptance Scenarios**:

1. **Given** a loan, **When** the copy comes back, **Then** the loan ends

## Requirements

- **FR-001**: The system MUST lend a copy for 21 days, counted from the morning after it leaves the desk.
- **FR-002**: The system MUST refuse a sixth loan.
- **FR-003**: The system MUST charge 10 cents a day for lateness.

## Success Criteria

- **SC-001**: Nine in 10 members borrow without help.
`;

export const PLAN = `# Implementation Plan: Loans

## Technical Context

**Language/Version**: TypeScript 5
**Testing**: vitest

## Constitution Check

| Principle | Verdict | Evidence |
| --- | --- | --- |
| Privacy | PASS | Loans are erased on return |

## Project Structure

### Source Code (repository root)

\`\`\`text
src/
├── lend.ts
└── fees.ts
\`\`\`

## Complexity Tracking

None.
`;

export const TASKS = `# Tasks: Loans

## Phase 1: User Story 1 - Borrow a book (Priority: P1)

- [ ] T001 [US1] Record loans in src/lend.ts (FR-001)
- [ ] T002 [US1] Test the cap in tests/lend.test.ts (FR-002)

## Phase 2: User Story 2 - Return a book (Priority: P2)

- [ ] T003 [US2] Work out fees in src/fees.ts (FR-003)
`;

export const CONSTITUTION = `# Library Constitution

## Core Principles

### Privacy

What a member has read MUST be erased on return.

## Governance

Amendments MUST be voted on.
`;

export const FEATURE = 'specs/001-loans';
export const [SPEC_PATH, PLAN_PATH, TASKS_PATH] = ['spec', 'plan', 'tasks'].map((doc) => `${FEATURE}/${doc}.md`);

export const DOCUMENTS: Files = {
  '.specify/memory/constitution.md': CONSTITUTION,
  [SPEC_PATH]: SPEC,
  [PLAN_PATH]: PLAN,
  [TASKS_PATH]: TASKS,
};

export const SOURCES: Files = {
  'src/lend.ts': 'export const loanDays = 21;\nexport const mostLoans = 5;\n',
  'src/fees.ts': 'export const centsPerDay = 10;\nexport const graceDays = 0;\n',
  'tests/lend.test.ts': 'test("refuses a sixth loan", () => {});\n',
};

/** Ticks the tasks named, or all. */
export function ticked(tasks: string, ...ids: string[]) {
  return tasks.replace(/\[ \] (T\d+)/g, (open, id) => (ids.length === 0 || ids.includes(id) ? `[x] ${id}` : open));
}

export function lineOf(text: string, part: string) {
  return text.slice(0, text.lastIndexOf(part)).split('\n').length;
}

/** `high duplicate-id spec.md:12` */
export function brief({ findings }) {
  return findings.map(({ severity, rule, file, line }) => `${severity} ${rule} ${file.split('/').at(-1)}:${line}`);
}
