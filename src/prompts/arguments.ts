import type { PromptArgument } from '@modelcontextprotocol/sdk/types.js';
import type { PromptRequest } from './render.ts';

/*
 * Claude Code splits what is typed after a prompt at its spaces, gives one word to each argument in order, and drops
 * the rest. So it is offered an argument per word, with `feature` last, where no stray word lands.
 */
const SPLITTING_CLIENT = /^claude[- ]code/i;
const MOST_WORDS = 250;
const WORD_NAMES = Array.from({ length: MOST_WORDS - 1 }, (_, index) => `w${index + 2}`);

const INPUT = { name: 'input', description: 'What you want, in your own words', required: false };
const FEATURE = {
  name: 'feature',
  description: "A feature's name or number (default: the active one)",
  required: false,
};

export function promptArguments(clientName = ''): PromptArgument[] {
  return SPLITTING_CLIENT.test(clientName)
    ? [INPUT, ...WORD_NAMES.map((name) => ({ name })), FEATURE]
    : [INPUT, FEATURE];
}

export function readPromptArguments(given: Record<string, string> = {}): PromptRequest {
  const words = [given.input, ...WORD_NAMES.map((name) => given[name])];
  const overflowed = Boolean(words.at(-1) && given.feature);
  const rest = overflowed ? [given.feature, '[The client may have cut the text here. Ask the user for the rest.]'] : [];
  return {
    input: [...words, ...rest].filter(Boolean).join(' '),
    feature: overflowed ? undefined : given.feature?.trim(),
  };
}
