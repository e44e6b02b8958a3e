import * as z from 'zod';
import { lines } from '../../project/wording.ts';
import { WRITE_OUTCOMES, writeDocument } from '../../workflow/write-document.ts';
import { defineTool } from '../define.ts';
import { feature } from '../parameters.ts';
import { documentFacts, section } from './document-fields.ts';

const VERBS = { created: 'Created', updated: 'Updated', unchanged: 'Left unchanged:' };

export const docWrite = defineTool({
  name: 'doc_write',
  description: 'Write a document or replace one section. Without content, create it from its template.',
  effect: 'destroys',
  idempotent: true,
  input: {
    doc: z.string().min(1).describe('As in doc_read'),
    content: z.string().optional().describe('The new text'),
    section,
    hash: z.string().optional().describe('Needed to change a document'),
    feature,
  },
  output: {
    outcome: z.enum(WRITE_OUTCOMES),
    ...documentFacts,
    refreshed: z.array(z.string()).optional().describe('Agent context files that now point to this plan'),
    warnings: z.array(z.string()).optional(),
  },
  run: (input, project) => writeDocument(project, input),
  text: ({ outcome, path, hash, refreshed, warnings }) =>
    lines(
      `${VERBS[outcome]} ${path} (hash ${hash}).`,
      refreshed?.map((file) => `Refreshed ${file}.`),
      warnings,
    ),
});
