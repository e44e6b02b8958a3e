import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import {
  CallToolRequestSchema,
  CompleteRequestSchema,
  GetPromptRequestSchema,
  ListPromptsRequestSchema,
  ListResourcesRequestSchema,
  ListResourceTemplatesRequestSchema,
  ListToolsRequestSchema,
  ReadResourceRequestSchema,
  SubscribeRequestSchema,
  UnsubscribeRequestSchema,
} from '@modelcontextprotocol/sdk/types.js';
import { jsonSchemaValidator } from './server/answer-validator.ts';
import { offeredTools } from './server/catalog.ts';
import { createConnection } from './server/connection.ts';
import { capabilities, identity, instructions } from './server/identity.ts';
import type { ServerOptions } from './server/options.ts';
import { answerToolCall } from './server/tool-requests.ts';

const prompts = (): Promise<typeof import('./server/prompt-requests.ts')> => import('./server/prompt-requests.ts');
const resources = (): Promise<typeof import('./server/resource-requests.ts')> =>
  import('./server/resource-requests.ts');

/** A server for one client. Connect it to a transport. Tools, prompts and resources each load on first use. */
export function createServer(options: ServerOptions): Server {
  const server = new Server(identity, { instructions, capabilities, jsonSchemaValidator });
  const connection = createConnection(server, options);
  server.onclose = connection.watches.stopAll;

  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: offeredTools(options) }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }, request) => answerToolCall(connection, params, request));

  server.setRequestHandler(ListPromptsRequestSchema, async (_, request) =>
    (await prompts()).answerPromptList(connection, request),
  );
  server.setRequestHandler(GetPromptRequestSchema, async ({ params }, request) =>
    (await prompts()).answerPrompt(connection, params, request),
  );

  server.setRequestHandler(ListResourceTemplatesRequestSchema, async () => ({
    resourceTemplates: (await resources()).resourceTemplates,
  }));
  server.setRequestHandler(ListResourcesRequestSchema, async ({ params }, request) =>
    (await resources()).answerResourceList(connection, params?.cursor, request),
  );
  server.setRequestHandler(ReadResourceRequestSchema, async ({ params }, request) =>
    (await resources()).answerResourceRead(connection, params.uri, request),
  );
  server.setRequestHandler(CompleteRequestSchema, async ({ params }, request) =>
    (await resources()).answerCompletion(connection, params, request),
  );
  server.setRequestHandler(SubscribeRequestSchema, async ({ params }, request) => {
    await (await resources()).subscribe(connection, params.uri, request);
    return {};
  });
  server.setRequestHandler(UnsubscribeRequestSchema, async ({ params }) => {
    (await resources()).unsubscribe(connection, params.uri);
    return {};
  });
  return server;
}
