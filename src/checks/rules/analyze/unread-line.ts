import { clip } from '../../../project/wording.ts';
import { type AnalyzeFacts, NO_TASKS } from '../../documents.ts';
import type { Rule } from '../../rule.ts';

export const unreadLine: Rule<AnalyzeFacts> = {
  name: 'unread-line',
  category: 'C',
  severity: 'medium',
  skip: ({ list }) => (list ? undefined : NO_TASKS),
  check: ({ list }) =>
    list?.outline.unread.map((note) => ({
      at: note,
      message: `This looks like a task but is not read as one: ${clip(note.text.trim(), 100)}`,
      fix: 'If it is a task, write it as "- [ ] T001 What to do".',
    })) ?? [],
};
