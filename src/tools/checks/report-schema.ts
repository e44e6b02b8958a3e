import * as z from 'zod';
import { SEVERITIES } from '../../checks/report.ts';
import { feature, featureUsed, limit, nextOffset, offset } from '../parameters.ts';

export const reportInput = {
  feature,
  rule: z.string().optional().describe('Only this rule'),
  list: z.enum(['findings', 'coverage', 'review']).optional().describe('List to page'),
  limit,
  offset,
};

export const reportOutput = {
  ...featureUsed,
  findings: z
    .array(
      z.object({
        id: z.string(),
        rule: z.string(),
        severity: z.enum(SEVERITIES),
        file: z.string(),
        line: z.int(),
        message: z.string(),
        fix: z.string(),
        path: z.string().optional().describe('The source file that it is about'),
      }),
    )
    .describe('Worst first'),
  overflow: z.int().describe('How many findings follow these'),
  metrics: z.object({
    requirements: z.int(),
    stories: z.int(),
    tasks: z.int(),
    done: z.int(),
    coveragePercent: z.int().optional(),
    critical: z.int(),
    high: z.int(),
    medium: z.int(),
    low: z.int(),
  }),
  coverage: z.array(
    z.object({
      requirement: z.string(),
      tasks: z.array(z.string()),
      moreTasks: z.int().optional().describe('Left out of tasks; trace lists them'),
      basis: z.enum(['cited', 'inferred', 'none']),
      done: z.int(),
    }),
  ),
  review: z
    .array(z.object({ topic: z.string(), question: z.string(), places: z.array(z.string()) }))
    .describe('What only a reader can settle'),
  omitted: z.object({ coverage: z.int(), review: z.int() }).describe('How many follow these; pass "list" to page them'),
  skipped: z.array(z.object({ rules: z.array(z.string()), reason: z.string() })).describe('Rules that did not run'),
  list: reportInput.list.describe('The list that nextOffset is about; findings if absent'),
  nextOffset,
};

export type ReportRequest = z.output<z.ZodObject<typeof reportInput>>;
export type ReportPage = z.output<z.ZodObject<typeof reportOutput>>;
