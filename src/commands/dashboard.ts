import { serveDashboard } from '../dashboard/serve.ts';
import { hasCode } from '../project/errors.ts';
import { commandProject, defineCommand } from './define.ts';
import { parsePort, serveUntilStopped } from './listening.ts';
import { print } from './output.ts';

const USUAL_PORT = 7711;

export default defineCommand({
  usage: ['[--port <number>]'],
  options: {
    port: { value: 'number', description: `The port, or 0 for any (default: ${USUAL_PORT}, or any if that is taken)` },
  },
  async run(values) {
    const port = values.port === undefined ? undefined : parsePort(values.port);
    const { root } = commandProject(values);
    const listener = await serveDashboard(root, port ?? USUAL_PORT).catch((error) => {
      if (port === undefined && hasCode(error, 'port_in_use')) return serveDashboard(root, 0);
      throw error;
    });
    const stopped = serveUntilStopped(listener);
    print(`The dashboard of ${root} is at ${listener.url}\nPress Ctrl+C to stop.`);
    await stopped;
    return 0;
  },
});
