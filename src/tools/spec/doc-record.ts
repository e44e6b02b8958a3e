import * as z from 'zod';
import { RECORD_KINDS, record } from '../../workflow/record.ts';
import { defineTool } from '../define.ts';
import { feature } from '../parameters.ts';
import { documentFacts } from './document-fields.ts';

const field = (description: string): z.ZodOptional<z.ZodString> => z.string().optional().describe(description);

export const docRecord = defineTool({
  name: 'doc_record',
  description: 'Log a clarification (question, answer) in the spec, or a fix (the other fields) in fix.md.',
  effect: 'writes',
  input: {
    kind: z.enum(RECORD_KINDS).describe('What to log'),
    question: field('As asked'),
    answer: field('As decided'),
    title: field('Of the fix'),
    error: field('What was seen'),
    cause: field('Root cause'),
    change: field('What was done'),
    files: z.array(z.string()).optional().describe('Files changed'),
    notes: field('Invariants, cases left'),
    feature,
  },
  output: { id: z.string().optional().describe('Of a fix, as FIX-001'), ...documentFacts },
  run: (input, project) => record(project, input),
  text: ({ id, path, hash }) => `Recorded ${id ?? 'the clarification'} in ${path} (hash ${hash}).`,
});
