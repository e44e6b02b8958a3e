import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import { CallToolRequestSchema, ListToolsRequestSchema } from '@modelcontextprotocol/sdk/types.js';
import { createConnection } from './server/connection.ts';
import { identity, instructions } from './server/identity.ts';
import type { ServerOptions } from './server/options.ts';
import { answerToolCall, offeredTools } from './server/tool-requests.ts';

/** A server for one client. Connect it to a transport. */
export function createServer(options: ServerOptions): Server {
  const server = new Server(identity, { instructions, capabilities: { tools: {} } });
  const connection = createConnection(server, options);
  const tools = offeredTools(options);

  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }, extra) => answerToolCall(connection, params, extra));
  return server;
}
