/** Readers for values out of other people's YAML and JSON, where anything may be missing or of another type. */

export type Mapping = Record<string, unknown>;

export function isMapping(value: unknown): value is Mapping {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function mappingOf(value: unknown): Mapping {
  return isMapping(value) ? value : {};
}

/** A single value counts as a list of one. */
export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

export function textOf(value: unknown): string | undefined {
  return (typeof value === 'string' && value.trim()) || undefined;
}

export function textsOf(value: unknown): string[] {
  return listOf(value).flatMap((item) => textOf(item) ?? []);
}

/** Also from a word in quotes, such as `"false"`. */
export function flagOf(value: unknown): boolean | undefined {
  if (typeof value === 'boolean') return value;
  const word = textOf(value) ?? '';
  return /^(true|yes|on)$/i.test(word) ? true : /^(false|no|off)$/i.test(word) ? false : undefined;
}

/** A whole number from 1 up, as priorities are. */
export function rankOf(value: unknown): number | undefined {
  const rank = typeof value === 'number' ? value : Number(textOf(value));
  return Number.isSafeInteger(rank) && rank >= 1 ? rank : undefined;
}
