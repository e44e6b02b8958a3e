import { hasCode } from '../project/errors.ts';

const STYLES = { bold: 1, dim: 2, underline: 4, red: 31, green: 32, yellow: 33, blue: 34, magenta: 35, cyan: 36 };

export const jsonOption = { description: 'Print the result as JSON' };

/** Text from a project's files must not steer the terminal. Line ends, tabs and colours pass. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const CONTROL = /\x1b(?!\[\d{1,2}m)|[\x00-\x08\x0b\x0c\x0e-\x1a\x1c-\x1f\x7f-\x9f]|\r(?!\n)/g;

export function paint(style: keyof typeof STYLES, text: string): string {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const coloured = !NO_COLOR && (process.stdout.isTTY || (FORCE_COLOR !== undefined && FORCE_COLOR !== '0'));
  return coloured ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
}

export function print(text: string): void {
  write(`${text.replace(CONTROL, '')}\n`);
}

export function printJson(data: unknown): void {
  write(`${JSON.stringify(data, null, 2)}\n`);
}

/** Pads every column but the last. Paint a cell only if its whole column is painted. */
export function table(rows: readonly (readonly string[])[], indent = ''): string {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const padded = (row: readonly string[]): string =>
    row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join('  ');
  return rows.map((row) => (indent + padded(row)).trimEnd()).join('\n');
}

function write(text: string): void {
  if (process.stdout.listenerCount('error') === 0) process.stdout.on('error', ignoreClosedPipe);
  process.stdout.write(text);
}

// As in `specyard tasks | head`.
function ignoreClosedPipe(error: Error): void {
  if (!hasCode(error, 'EPIPE')) throw error;
}
