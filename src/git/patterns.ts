import { clip } from '../project/wording.ts';

/** The parts that `branch.pattern` and `commit.pattern` are filled with. */
export interface PatternParts {
  type?: string;
  scope?: string;
  description: string;
}

const PLACEHOLDER = /\{\{(type|scope|description)\}\}/g;
/** The scope with what goes when it is empty: its brackets, or else one separator. */
const SCOPE = /[([]\{\{scope\}\}[)\]]|\{\{scope\}\}[/_-]|[/_-]?\{\{scope\}\}/;

export function fillPattern(pattern: string, parts: PatternParts): string {
  return (parts.scope ? pattern : pattern.replace(SCOPE, ''))
    .replace(PLACEHOLDER, (_, name: keyof PatternParts) => parts[name] ?? '')
    .trim();
}

/** The parts of a text that has the pattern's form, with or without a scope. The type may be any word. */
export function matchPattern(pattern: string, text: string): PatternParts | undefined {
  for (const form of [pattern, pattern.replace(SCOPE, '').trim()]) {
    const groups = expressionFor(form).exec(text)?.groups;
    if (groups?.description) return { type: groups.type, scope: groups.scope, description: groups.description };
  }
  return undefined;
}

const PART_EXPRESSIONS: Record<string, string> = {
  type: '[\\p{L}\\p{N}_-]{1,40}?',
  scope: '[^()[\\]]{1,100}?',
  description: '.+',
};

function expressionFor(pattern: string): RegExp {
  const seen = new Set<string>();
  const pieces = pattern.split(PLACEHOLDER).map((piece, index) => {
    if (index % 2 === 0) return piece.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
    if (seen.has(piece)) return `\\k<${piece}>`;
    seen.add(piece);
    return `(?<${piece}>${PART_EXPRESSIONS[piece]})`;
  });
  return new RegExp(`^${pieces.join('')}$`, 'u');
}

/** At most `length` characters, cut after a whole word where one fits. */
export function cutAtWord(text: string, length: number, separator = ' '): string {
  const characters = [...text];
  if (characters.length <= length) return text;
  const start = characters.slice(0, Math.max(length, 0)).join('');
  if (text.startsWith(separator, start.length)) return start;
  const end = start.lastIndexOf(separator);
  return end > start.length / 2 ? start.slice(0, end) : start;
}

/** What a setting has against a name or message. Hooks state the fact alone. */
export interface Problem {
  fact: string;
  remedy: string;
}

export function explainProblems(problems: readonly Problem[]): string {
  return problems.map(({ fact, remedy }) => `${fact} ${remedy}`).join(' ');
}

/** Undefined if the type is one of those that the setting `key` lists. */
export function typeProblem(type: string | undefined, types: readonly string[], key: string): Problem | undefined {
  if (type && types.includes(type)) return undefined;
  const found = type ? `"${clip(type, 40)}" is not among` : 'The type is missing; it is one of';
  return { fact: `${found} ${types.join(', ')} (${key}).`, remedy: 'Use one of those types.' };
}
