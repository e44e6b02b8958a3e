import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { configKeys, settings } from '../../src/project/config/settings.ts';
import { connect } from '../support/client.ts';
import { makeFolder } from '../support/folder.ts';

/** A line for each key, type and allowed value in a schema. */
function facts(path, schema) {
  if (schema.enum) return schema.enum.map((value) => `${path} = ${value}`);
  if (schema.anyOf) return schema.anyOf.flatMap((option) => facts(path, option));
  if (schema.items) return facts(`${path}[]`, schema.items);
  if (!schema.properties) return [`${path}: ${schema.type ?? 'any'}`];
  return Object.entries(schema.properties).flatMap(([key, field]) =>
    facts(`${path}.${key}${schema.required?.includes(key) ? '' : '?'}`, field),
  );
}

function errorCodes() {
  const sources = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
  const code = sources.map((file) => readFileSync(`src/${file}`, 'utf8')).join('');
  expect(code.match(/new SpecyardError\((?!\s*'\w+',)\s*.*/g), 'a code must be a literal, to be found').toBeNull();
  return [...new Set(code.match(/(?<=new SpecyardError\(\s*')\w+/g))].sort();
}

// What was written against a release must keep working: lines may be added to the snapshot, never changed or removed.
test('the public surface is as released', async () => {
  const folder = makeFolder({ '.specify/memory/constitution.md': '# Rules\n' });
  const { mcp } = await connect(folder);
  const commands = folder.cli(['--help']).stdout.match(/(?<=^ {2})[\w-]+/gm);
  const surface = [
    (await mcp.listTools()).tools.map(({ name, inputSchema, outputSchema }) => [
      facts(`argument ${name}`, inputSchema),
      facts(`result ${name}`, outputSchema),
    ]),
    (await mcp.listPrompts()).prompts.map(
      (prompt) => `prompt ${prompt.name}(${prompt.arguments.map(({ name }) => name)})`,
    ),
    (await mcp.listResources()).resources.map(({ uri }) => `resource ${uri}`),
    (await mcp.listResourceTemplates()).resourceTemplates.map(({ uriTemplate }) => `resource ${uriTemplate}`),
    errorCodes().map((code) => `error ${code}`),
    configKeys.map((key) => facts(`config ${key}`, settings[key].schema)),
    commands.map((name) =>
      folder
        .cli([name, '--help'])
        .stdout.match(/(?<=^ {2})--[\w-]+/gm)
        .map((flag) => `cli ${name} ${flag}`),
    ),
  ];
  await expect(`${surface.flat(3).sort().join('\n')}\n`).toMatchFileSnapshot('surface.txt');
});

test('the manual explains every error code, and no other', () => {
  expect(
    readFileSync('docs/reference/errors.md', 'utf8')
      .match(/(?<=^\| `)\w+/gm)
      .sort(),
  ).toEqual(errorCodes());
});
