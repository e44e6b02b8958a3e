import type { Tool as ListedTool } from '@modelcontextprotocol/sdk/types.js';
import * as z from 'zod';
import type { Tool } from './define.ts';
import { loadTool, toolGroups } from './index.ts';

export { SUPPORTED_PROTOCOL_VERSIONS as protocolVersions } from '@modelcontextprotocol/sdk/types.js';
export { configSchema } from '../project/config/schema.ts';

export type Catalog = Record<string, ListedTool[]>;

/** What `tools/list` answers, by group. The build stores it as `dist/tools.json`. */
export async function toolCatalog(): Promise<Catalog> {
  const catalog: Catalog = {};
  for (const [group, tools] of Object.entries(toolGroups)) {
    catalog[group] = (await Promise.all(Object.keys(tools).map(loadTool))).map(listed);
  }
  return catalog;
}

function listed(tool: Tool): ListedTool {
  const readOnlyHint = tool.effect === 'reads';
  return {
    name: tool.name,
    description: tool.description,
    inputSchema: jsonSchema(tool.input),
    outputSchema: jsonSchema(tool.output),
    annotations: {
      readOnlyHint,
      destructiveHint: tool.effect === 'destroys',
      idempotentHint: readOnlyHint || tool.idempotent === true,
      openWorldHint: tool.network === true,
    },
  };
}

// `io: 'input'` leaves result objects open, so that a later release can add keys.
function jsonSchema(schema: z.ZodObject): ListedTool['inputSchema'] {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    override: ({ jsonSchema: node }) => {
      if (node.maximum === Number.MAX_SAFE_INTEGER) delete node.maximum;
      if (node.minimum === Number.MIN_SAFE_INTEGER) delete node.minimum;
      delete node.propertyNames;
    },
  });
  return rest as ListedTool['inputSchema'];
}
