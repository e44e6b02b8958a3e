import { parseArgs } from 'node:util';
import { formatError, hasCode, messageOf } from '../project/errors.ts';
import { version } from '../project/installation.ts';
import { type Command, type Option, wrongUse } from './define.ts';
import { commands } from './index.ts';
import { print, table } from './output.ts';

const COMMON_OPTIONS: Record<string, Option> = {
  root: { value: 'folder', description: 'The project to act on (default: the working directory)' },
  help: { description: 'Show this help' },
};

/** Resolves to the exit code. Without a command's name it serves MCP on stdio. */
export async function runCli(argv: string[]): Promise<number> {
  const [first = '', ...rest] = argv;
  try {
    if (['--version', '-v'].includes(first)) print(version);
    else if (first === 'help' && rest[0]) return await runCommand(rest[0], ['--help']);
    else if (['--help', '-h', 'help'].includes(first)) print(overview());
    else return await (first === '' || first.startsWith('-') ? runCommand('serve', argv) : runCommand(first, rest));
    return 0;
  } catch (error) {
    console.error(formatError(error));
    return hasCode(error, 'bad_argument', 'unknown_tool') ? 2 : 1;
  }
}

async function runCommand(name: string, args: string[]): Promise<number> {
  const entry = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (!entry) throw wrongUse(`There is no command "${name}". See specyard --help.`);
  const { default: command } = await entry.load();
  const { values, positionals } = parse(name, command, args);
  if (!values.help) return command.run(values as Parameters<Command['run']>[0], positionals);
  print(help(name, entry.summary, command));
  return 0;
}

function parse(name: string, command: Command, args: string[]): ReturnType<typeof parseArgs> {
  const options = Object.fromEntries(
    Object.entries({ ...command.options, ...COMMON_OPTIONS }).map(([option, { value }]) => [
      option,
      { type: value ? 'string' : 'boolean', ...(option === 'help' && { short: 'h' }) } as const,
    ]),
  );
  try {
    return parseArgs({ args, options, allowPositionals: command.takesWords === true });
  } catch (error) {
    throw wrongUse(`${messageOf(error).split(/\.\s/)[0]}. See specyard ${name} --help.`);
  }
}

function overview(): string {
  const rows = Object.entries(commands).map(([name, { summary }]) => [name, summary]);
  return `Specyard ${version}: build software from specs with coding agents.

Usage: specyard [command] [options]
With no command it serves MCP on stdio. Every command has --help.

${table(rows, '  ')}

Exit codes: 0 fine, 1 findings or a refusal, 2 wrong use.`;
}

function help(name: string, summary: string, { usage, options }: Command): string {
  const forms = usage.map((form) => `  specyard ${name} ${form}`.trimEnd());
  const rows = Object.entries({ ...options, ...COMMON_OPTIONS }).map(([option, { value, description }]) => [
    value ? `--${option} <${value}>` : `--${option}`,
    description,
  ]);
  return `${summary}\n\nUsage:\n${forms.join('\n')}\n\nOptions:\n${table(rows, '  ')}`;
}
