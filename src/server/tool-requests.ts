import type { CallToolRequest, CallToolResult } from '@modelcontextprotocol/sdk/types.js';
import { formatError, SpecyardError } from '../project/errors.ts';
import { offeredTools } from './catalog.ts';
import type { Connection, RequestContext } from './connection.ts';
import type { ServerOptions } from './options.ts';

export async function answerToolCall(
  connection: Connection,
  { name, arguments: args }: CallToolRequest['params'],
  request: RequestContext,
): Promise<CallToolResult> {
  try {
    const offers = (options: ServerOptions): boolean => offeredTools(options).some((tool) => tool.name === name);
    if (!offers(connection.options) && offers({})) {
      throw new SpecyardError(
        'tool_disabled',
        `${name} is turned off by --tools or --read-only. Start the server without that flag.`,
      );
    }
    const { callTool } = await import('../tools/call.ts');
    const { data, text } = await callTool(name, args, await connection.roots(request), connection.caller(request));
    return { content: [{ type: 'text', text }], structuredContent: data };
  } catch (error) {
    return { content: [{ type: 'text', text: formatError(error) }], isError: true };
  }
}
