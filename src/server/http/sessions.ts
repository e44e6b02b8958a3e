import { randomUUID } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';
import { createServer } from '../../server.ts';
import type { ServerOptions } from '../options.ts';
import { REFUSALS, refuse } from './refusals.ts';

export interface SessionLimits {
  bodyBytes: number;
  sessions: number;
  /** How long a session lasts with no request and no open stream. */
  idleSessionMs: number;
}

export interface Sessions {
  answer(request: IncomingMessage, response: ServerResponse): Promise<void>;
  /** Ends every session, which cancels its calls. */
  close(): Promise<void>;
}

interface Session {
  id: string;
  transport: StreamableHTTPServerTransport;
  connected: Promise<void>;
  openRequests: number;
  expiry?: NodeJS.Timeout;
}

/** Gives each client a server of its own, so that none sees another's selected feature or subscriptions. */
export function createSessions(options: ServerOptions, limits: SessionLimits): Sessions {
  /** In order of last use. */
  const sessions = new Map<string, Session>();

  function open(): Session {
    const id = randomUUID();
    const transport = new StreamableHTTPServerTransport({
      sessionIdGenerator: () => id,
      maxRequestBodySize: limits.bodyBytes,
    });
    transport.onclose = () => {
      clearTimeout(sessions.get(id)?.expiry);
      sessions.delete(id);
    };
    const session = { id, transport, connected: createServer(options).connect(transport), openRequests: 0 };
    sessions.set(id, session);
    return session;
  }

  // Many clients leave without ending their session, so the longest idle one gives way to a newcomer.
  function makeRoom(): boolean {
    if (sessions.size < limits.sessions) return true;
    const idle = [...sessions.values()].find(({ openRequests }) => openRequests === 0);
    void idle?.transport.close();
    return idle !== undefined;
  }

  function holdUntilAnswered(session: Session, response: ServerResponse): void {
    session.openRequests++;
    clearTimeout(session.expiry);
    response.once('close', () => {
      if (--session.openRequests > 0 || !sessions.delete(session.id)) return;
      sessions.set(session.id, session);
      const initialized = session.transport.sessionId !== undefined;
      if (initialized) session.expiry = setTimeout(() => session.transport.close(), limits.idleSessionMs);
      else void session.transport.close();
    });
  }

  return {
    async answer(request, response) {
      const id = request.headers['mcp-session-id'];
      if (id === undefined && !makeRoom()) return refuse(response, REFUSALS.full);
      const session = id === undefined ? open() : sessions.get(String(id));
      if (!session) return refuse(response, REFUSALS.session);
      holdUntilAnswered(session, response);
      await session.connected;
      await session.transport.handleRequest(request, response);
    },
    async close() {
      await Promise.all([...sessions.values()].map(({ transport }) => transport.close()));
    },
  };
}
