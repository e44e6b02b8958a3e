import type { Files } from './folder.ts';

export const SPEC = `# Feature Specification: Photo albums

**Status**: Draft

## User Scenarios & Testing

### User Story 1 - Make an album (Priority: P1)

**Acceptance Scenarios**:

1. **Given** no albums, **When** I make one named Café, **Then** it is listed.

## Requirements

### Functional Requirements

- **FR-001**: The system MUST store albums by name.
- **FR-002**: The system MUST refuse photos over 5 MB.

## Assumptions

- Albums are private.
`;

export const PLAN = `# Implementation Plan: Photo albums

## Technical Context

**Language/Version**: TypeScript 5
`;

export const TASKS = `# Tasks: Photo albums

## Phase 1: User Story 1 - Make an album (Priority: P1)

- [ ] T001 [US1] Store albums in src/albums.ts (FR-001)
- [ ] T002 [US1] Limit photo size in src/photos.ts (depends on T001, FR-002)
`;

/** A feature that is ready to be built. */
export function plannedFeature(folder = 'specs/001-albums'): Files {
  return { [`${folder}/spec.md`]: SPEC, [`${folder}/plan.md`]: PLAN, [`${folder}/tasks.md`]: TASKS };
}
