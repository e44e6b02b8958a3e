import * as z from 'zod';
import { lines } from '../../project/wording.ts';
import { selectNamedFeature } from '../../workflow/select-feature.ts';
import { defineTool } from '../define.ts';
import { featureUsed } from '../parameters.ts';

export const featureSelect = defineTool({
  name: 'feature_select',
  description: 'Make a feature the active one in this checkout.',
  effect: 'writes',
  idempotent: true,
  input: { feature: z.string().min(1).describe('Name, number or unique part of a name') },
  output: { feature: featureUsed.feature, path: z.string(), warnings: z.array(z.string()) },
  run: ({ feature }, project) => selectNamedFeature(project, feature),
  text: ({ feature, path, warnings }) => lines(`${feature} is now the active feature (${path}).`, warnings),
});
