import * as z from 'zod';
import { featureUsed } from '../parameters.ts';

export const section = z.string().optional().describe('A heading, or an id like FR-003, US2');

export const documentFacts = {
  feature: featureUsed.feature.optional(),
  notice: featureUsed.notice,
  path: z.string().describe('From the project root'),
  hash: z.string().describe('Of the whole file; pass it to doc_write'),
};
