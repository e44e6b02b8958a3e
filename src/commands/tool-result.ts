import { callTool } from '../tools/call.ts';
import { terminalCaller, terminalRoots } from './define.ts';
import { print, printJson } from './output.ts';

/** Calls a tool and prints its text form, or its result as JSON. Resolves to the exit code. */
export async function printToolResult(
  tool: string,
  args: unknown,
  values: { root?: string; json?: boolean },
): Promise<number> {
  const { data, text } = await callTool(tool, args, terminalRoots(values), terminalCaller());
  if (values.json) printJson(data);
  else print(text);
  return 0;
}
