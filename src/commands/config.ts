import { type ConfigReport, changeConfig, describeConfig, SCOPES } from '../project/config/change.ts';
import { packagePath } from '../project/installation.ts';
import { commandProject, defineCommand, wrongUse } from './define.ts';
import { jsonOption, paint, print, printJson, table } from './output.ts';

export default defineCommand({
  usage: ['[get] [<key or group>]', 'set <key> <value> [--scope user]', 'unset <key> [--scope user]', 'schema'],
  options: {
    scope: { value: 'scope', description: 'Which file to change: project (default) or user' },
    json: jsonOption,
  },
  takesWords: true,
  async run(values, words) {
    const [action, key, value, ...surplus] = ['get', 'set', 'unset', 'schema'].includes(words[0] ?? '')
      ? words
      : ['get', ...words];
    const scope = SCOPES.find((known) => known === (values.scope ?? 'project'));
    if (!scope) throw wrongUse(`There is no scope "${values.scope}". Use ${SCOPES.join(' or ')}.`);
    if (surplus.length > 0 || (value !== undefined) !== (action === 'set') || (action === 'unset' && !key)) {
      throw wrongUse('Those words do not fit. See specyard config --help; a list is written as JSON, in quotes.');
    }
    if (action === 'schema') {
      print(packagePath('dist', 'config.schema.json'));
      return 0;
    }
    const project = commandProject(values);
    const report =
      action === 'get'
        ? describeConfig(project, key)
        : await changeConfig(project, { key: key ?? '', value, scope, by: 'person' });
    if (values.json) printJson(report);
    else printReport(report);
    return 0;
  },
});

function printReport({ values, warnings }: ConfigReport): void {
  const rows = values.map(({ key, value, source }) => [
    key,
    `${JSON.stringify(value)}${source === 'default' ? '' : paint('dim', `  ${source}`)}`,
  ]);
  print(table(rows));
  if (values.length === 1 && values[0]?.description) print(paint('dim', values[0].description));
  for (const warning of warnings) console.error(warning);
}
