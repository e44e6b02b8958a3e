import { homedir } from 'node:os';
import type { Command, HereDoc, ParsedScript, Word, WordPart } from 'unbash';

/** The text that the shell will hand over; undefined where only running the command would tell. */
export type Text = string | undefined;

function wordValue(word: Word): Text {
  const value = word.parts ? joined(word.parts.map(partValue)) : word.value;
  return value !== undefined && /^~(\/|$)/.test(word.text) ? homedir() + value.slice(1) : value;
}

export function commandWords({ name, args }: Command): Text[] {
  return name ? [name, ...args].map((word) => (word.type === 'Word' ? wordValue(word) : undefined)) : [];
}

/** What a here-document or here-string feeds to the command. */
export function standardInput(command: Command): Text {
  const source = command.redirects.findLast(({ operator }) => operator.startsWith('<'));
  if (source?.type === 'HereDoc') return hereDocument(source);
  const text = source?.type === 'HereString' && source.target ? wordValue(source.target) : undefined;
  return text === undefined ? undefined : `${text}\n`;
}

/** What the command prints, for the two ways in which a message is usually spelled out. */
export function printedBy(command: Command): Text {
  const [name, ...args] = commandWords(command);
  if (name === 'cat' && args.length === 0) return standardInput(command);
  // Shells disagree on what echo does with options and backslashes.
  const plain = args.every((arg) => arg !== undefined && !/^-|\\/.test(arg));
  return name === 'echo' && plain ? `${args.join(' ')}\n` : undefined;
}

function joined(values: readonly Text[]): Text {
  return values.includes(undefined) ? undefined : values.join('');
}

function partValue(part: WordPart): Text {
  switch (part.type) {
    case 'Literal':
    case 'SingleQuoted':
    case 'AnsiCQuoted':
      return part.value;
    case 'DoubleQuoted':
      return joinedInQuotes(part.parts);
    default:
      return undefined;
  }
}

/** Outside quotes, a substitution would be split into words. */
function joinedInQuotes(parts: readonly WordPart[]): Text {
  return joined(parts.map((part) => (part.type === 'CommandExpansion' ? substituted(part.script) : partValue(part))));
}

function substituted(script: ParsedScript | undefined): Text {
  const [first, ...others] = script?.commands ?? [];
  const output = first?.command.type === 'Command' && others.length === 0 ? printedBy(first.command) : undefined;
  let end = output?.length ?? 0;
  while (output?.[end - 1] === '\n') end--;
  return output?.slice(0, end);
}

function hereDocument({ body, delimiter, operator }: HereDoc): Text {
  const expanded = (): Text =>
    body.parts ? joinedInQuotes(body.parts) : body.text.replace(/\\(?:\n|([$`\\]))/g, '$1');
  const text = delimiter?.quoted ? body.text : expanded();
  return operator === '<<-' ? text?.replace(/^\t+/gm, '') : text;
}
