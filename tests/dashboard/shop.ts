export const TASKS_PATH = 'specs/001-cart/tasks.md';

export const TASKS = `# Tasks

## Phase 1: Setup

- [x] T001 Create the project in package.json
- [ ] T002 [P] Add the cart model in src/cart.ts (FR-001)
- [ ] T003 [P] Add the price table in src/prices.ts

## Phase 2: User Story 1 - Check out (Priority: P1)

- [ ] T004 [US1] Sum the cart in src/sum.ts (FR-001)
- [ ] T005 [US1] Show the total in src/total.ts

## Phase 3: User Story 2 - Save for later (Priority: P2)

- [ ] T006 [US2] Keep the cart in src/saved.ts
`;

export const SPEC = `# Feature Specification: Shopping cart

### User Story 1 - Check out (Priority: P1)

1. **Given** a cart, **When** the buyer pays, **Then** it is empty.

### User Story 2 - Save for later (Priority: P2)

1. **Given** a cart, **When** the buyer returns, **Then** it is there.

## Requirements

- **FR-001**: The shop MUST sum the cart.
- **FR-002**: Vouchers MUST expire [NEEDS CLARIFICATION: after how many days?]
`;

export const SHOP = {
  'package.json': '{}\n',
  'specs/001-cart/spec.md': SPEC,
  'specs/001-cart/plan.md': '# Plan\n\nSee [the spec](spec.md#requirements).\n',
  [TASKS_PATH]: TASKS,
};
