import * as z from 'zod';

// Arguments and result keys that several tools share. Clients carry every description in every conversation.

export const feature = z.string().optional().describe('Name or number; default: active');
export const confirm = z.boolean().optional().describe('The person agreed');
export const limit = z.int().min(1).max(500).optional().describe('Page size');
export const offset = z.int().min(0).optional().describe('From nextOffset');

export const nextOffset = z.int().optional().describe('Present when more follows; pass it as offset');
export const featureUsed = {
  feature: z.string().describe('The feature used'),
  notice: z.string().optional().describe('Present when no feature was active and the latest was taken'),
};
