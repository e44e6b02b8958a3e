import type { Role } from '../project/caller.ts';
import { defineCommand, wrongUse } from './define.ts';

const GROUPS = ['spec', 'tasks', 'git'];
const ROLES: Role[] = ['implementer', 'validator'];
const HTTP_DEFAULTS = { host: '127.0.0.1', port: '7710' };

export default defineCommand({
  usage: ['[options]', '--http [--port <number>] [--host <address>] [options]'],
  options: {
    tools: { value: 'groups', description: `Offer only these tools: any of ${GROUPS.join(',')}` },
    'read-only': { description: 'Offer only the tools that change nothing' },
    role: { value: 'role', description: `Run as a spawned agent: ${ROLES.join(' or ')}` },
    http: { description: 'Serve Streamable HTTP at /mcp, to clients that send the token (SPECYARD_TOKEN)' },
    port: { value: 'number', description: `With --http: the port, or 0 for any (default: ${HTTP_DEFAULTS.port})` },
    host: { value: 'address', description: `With --http: where to listen (default: ${HTTP_DEFAULTS.host})` },
    'allow-host': { value: 'names', description: 'With --http: other names that clients use for this machine' },
  },
  async run(values) {
    const groups = values.tools?.split(',').map((group) => group.trim());
    const unknown = groups?.find((group) => !GROUPS.includes(group));
    if (unknown !== undefined) throw wrongUse(`There is no tool group "${unknown}". Use any of ${GROUPS.join(',')}.`);
    const role = ROLES.find((known) => known === values.role);
    if (values.role !== undefined && !role)
      throw wrongUse(`There is no role "${values.role}". Use ${ROLES.join(' or ')}.`);

    const stray = (['port', 'host', 'allow-host'] as const).find((flag) => values[flag] !== undefined);
    if (stray && !values.http) throw wrongUse(`--${stray} belongs to --http. Add that, or leave it out.`);

    const options = { root: values.root, groups, readOnly: values['read-only'], role };
    if (values.http) {
      const { host = HTTP_DEFAULTS.host, port = HTTP_DEFAULTS.port } = values;
      const { serveOverHttp } = await import('./serve-http.ts');
      await serveOverHttp(options, { host, port, allowHost: values['allow-host'] });
    } else {
      const { serveStdio } = await import('../server/stdio.ts');
      await serveStdio(options);
    }
    return 0;
  },
});
