import { fileURLToPath } from 'node:url';
import type { Server } from '@modelcontextprotocol/sdk/server/index.js';
import type { RequestHandlerExtra } from '@modelcontextprotocol/sdk/shared/protocol.js';
import {
  RootsListChangedNotificationSchema,
  type ServerNotification,
  type ServerRequest,
} from '@modelcontextprotocol/sdk/types.js';
import type { Caller } from '../project/caller.ts';
import { chooseRoots, openWithin, type Project } from '../project/project.ts';
import { createWatches, type Watches } from '../resources/changes.ts';
import type { ServerOptions } from './options.ts';

export type RequestContext = RequestHandlerExtra<ServerRequest, ServerNotification>;

/** What the server knows of its one client. */
export interface Connection {
  server: Server;
  options: ServerOptions;
  watches: Watches;
  roots(request: RequestContext): Promise<string[]>;
  caller(request: RequestContext): Caller;
  /** The default project, for requests that cannot name a `dir`. */
  project(request: RequestContext): Promise<Project>;
}

const ROOTS_TIMEOUT_MS = 5000;
const ANSWER_TIMEOUT_MS = 15 * 60_000;

export function createConnection(server: Server, options: ServerOptions): Connection {
  const selections = new Map<string, string>();
  let clientRoots: Promise<string[]> | undefined;
  server.setNotificationHandler(RootsListChangedNotificationSchema, () => {
    clientRoots = undefined;
  });

  const roots = async (request: RequestContext): Promise<string[]> => {
    if (options.fixedRoots) return options.fixedRoots;
    clientRoots ??= askForRoots(server, request);
    return chooseRoots(options.root, await clientRoots);
  };
  const caller = (request: RequestContext): Caller => ({
    signal: request.signal,
    progress: progressReporter(request),
    ask: server.getClientCapabilities()?.elicitation?.form && ((question) => askPerson(server, request, question)),
    role: options.role,
    selections,
  });
  return {
    server,
    options,
    watches: createWatches(),
    roots,
    caller,
    project: async (request) => openWithin(await roots(request), undefined, caller(request)),
  };
}

async function askForRoots(server: Server, { requestId }: RequestContext): Promise<string[]> {
  if (!server.getClientCapabilities()?.roots) return [];
  try {
    const { roots } = await server.listRoots(undefined, { timeout: ROOTS_TIMEOUT_MS, relatedRequestId: requestId });
    return roots.map(({ uri }) => fileURLToPath(uri));
  } catch {
    // Some clients announce roots and then fail to list them.
    return [];
  }
}

async function askPerson(server: Server, { signal, requestId }: RequestContext, message: string): Promise<boolean> {
  const proceed = { type: 'boolean', title: 'Go ahead', default: true } as const;
  const { action, content } = await server.elicitInput(
    { message, requestedSchema: { type: 'object', properties: { confirm: proceed } } },
    { signal, timeout: ANSWER_TIMEOUT_MS, relatedRequestId: requestId },
  );
  return action === 'accept' && content?.confirm !== false;
}

function progressReporter(request: RequestContext): Caller['progress'] {
  const progressToken = request._meta?.progressToken;
  let progress = 0;
  return (message) => {
    if (progressToken === undefined) return;
    const params = { progressToken, progress: ++progress, message };
    // The work goes on even if the client is gone.
    request.sendNotification({ method: 'notifications/progress', params }).catch(() => {});
  };
}
