import { resolve } from 'node:path';
import { follow } from '../../checks/trace/follow.ts';
import { statOf } from '../../project/file-cache.ts';
import { realPath } from '../../project/paths.ts';
import { describeTrace } from '../../tools/checks/trace-page.ts';
import { commandProject, defineCommand, wrongUse } from '../define.ts';
import { jsonOption, paint, print, printJson } from '../output.ts';

const ID = /^(?:[A-Za-z]{1,8}-?){0,3}\d[\d.]*[\w-]{0,20}(?:#\d+)?$/;

export default defineCommand({
  usage: ['<FR-003 | US2 | T012>', '<path>'],
  options: { feature: { value: 'name', description: 'The feature, by name or number' }, json: jsonOption },
  takesWords: true,
  async run(values, [subject, ...surplus]) {
    if (!subject || surplus.length > 0) throw wrongUse('Name one requirement, story, task or path.');
    // A path that a shell completed counts from where the person stands.
    const here = !values.root && statOf(resolve(subject)) ? realPath(resolve(subject)) : undefined;
    const request = ID.test(subject) && !here ? { id: subject } : { path: here ?? subject };
    const trace = await follow(commandProject(values), { ...request, feature: values.feature });
    if (values.json) printJson(trace);
    else print(describeTrace(trace).replace(/^\w+:$/gm, (heading) => paint('bold', heading)));
    return 0;
  },
});
