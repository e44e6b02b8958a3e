import { defineCommand } from './define.ts';
import { jsonOption } from './output.ts';
import { printToolResult } from './tool-result.ts';

export default defineCommand({
  usage: ['[--json]'],
  options: { json: jsonOption },
  run: (values) => printToolResult('project_init', {}, values),
});
