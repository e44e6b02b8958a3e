import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { createServer } from '../server.ts';
import type { ServerOptions } from './options.ts';

export async function serveStdio(options: ServerOptions): Promise<void> {
  const server = createServer(options);
  await server.connect(new StdioServerTransport());
  // Closing cancels the calls under way. A git step that has begun still finishes, and then the process ends.
  const close = (): void => void server.close();
  process.stdin.once('end', close);
  process.stdout.on('error', close);
}
