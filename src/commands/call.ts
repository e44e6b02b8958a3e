import { readFileSync } from 'node:fs';
import { decode } from '../project/encoding.ts';
import { messageOf } from '../project/errors.ts';
import { toolNames } from '../tools/index.ts';
import { defineCommand, wrongUse } from './define.ts';
import { printToolResult } from './tool-result.ts';

export default defineCommand({
  usage: ['<tool> [arguments as JSON]', '<tool> -   (reads the JSON from standard input)'],
  options: {
    json: { description: 'Print the result as JSON (the default)' },
    text: { description: 'Print the short text form' },
  },
  takesWords: true,
  async run(values, [name, json = '{}', ...surplus]) {
    if (!name) throw wrongUse(`Name a tool: ${toolNames.join(', ')}.`);
    if (surplus.length > 0) throw wrongUse('The arguments must be one JSON object. Put it in quotes.');
    const args = parseJson(json === '-' ? decode(readFileSync(0)).text : json);
    return printToolResult(name, args, { root: values.root, json: !values.text });
  },
});

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw wrongUse(`The arguments are not JSON (${messageOf(error)}). Write them like '{"feature":"003"}'.`);
  }
}
