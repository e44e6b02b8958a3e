import type { Role } from '../project/caller.ts';
import { defineCommand, wrongUse } from './define.ts';

const GROUPS = ['spec', 'tasks', 'git'];
const ROLES: Role[] = ['implementer', 'validator'];

export default defineCommand({
  usage: ['[options]'],
  options: {
    tools: { value: 'groups', description: `Offer only these tools: any of ${GROUPS.join(',')}` },
    'read-only': { description: 'Offer only the tools that change nothing' },
    role: { value: 'role', description: `Run as a spawned agent: ${ROLES.join(' or ')}` },
  },
  async run(values) {
    const groups = values.tools?.split(',').map((group) => group.trim());
    const unknown = groups?.find((group) => !GROUPS.includes(group));
    if (unknown !== undefined) throw wrongUse(`There is no tool group "${unknown}". Use any of ${GROUPS.join(',')}.`);
    const role = ROLES.find((known) => known === values.role);
    if (values.role !== undefined && !role)
      throw wrongUse(`There is no role "${values.role}". Use ${ROLES.join(' or ')}.`);

    const { serveStdio } = await import('../server/stdio.ts');
    await serveStdio({ root: values.root, groups, readOnly: values['read-only'], role });
    return 0;
  },
});
