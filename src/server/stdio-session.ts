import type { Readable } from 'node:stream';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import type { JSONRPCMessage } from '@modelcontextprotocol/sdk/types.js';
import { createServer } from '../server.ts';
import type { ServerOptions } from './options.ts';

/** Lets calls that were piped in together with the end of input finish, before the rest are cancelled. */
const CLOSING_MS = 1500;

/** Hands a connection to the SDK. The client has its answer to `handshake` already, so the SDK's is dropped. */
export async function resumeSession(
  options: ServerOptions,
  handshake: readonly unknown[],
  input: Readable,
): Promise<void> {
  const server = createServer(options);
  const transport = new StdioServerTransport(input);
  const send = transport.send;
  input.pause();
  await server.connect(transport);
  for (const message of handshake as JSONRPCMessage[]) {
    await new Promise<void>((answered) => {
      transport.send = async () => answered();
      transport.onmessage?.(message);
      if (!('id' in message)) answered();
    });
  }
  transport.send = send;

  // Closing cancels the calls under way. A git step that has begun still finishes, and then the process ends.
  const close = (): void => {
    process.stdin.destroy();
    void server.close();
  };
  input.once('end', () => setTimeout(close, CLOSING_MS).unref());
  process.stdout.on('error', close);
  input.resume();
}
