/** One config key: its default, what it accepts, and how the schema and the reference describe it. */
export interface Setting<T> {
  fallback: T;
  description: string;
  /** Finishes the sentence "It must be …". */
  expected: string;
  schema: Record<string, unknown>;
  /** The value as the program uses it; undefined if it is not acceptable. */
  read(value: unknown): T | undefined;
  /** It runs a command, names a store or can loosen a guard, so the `config` tool may not change it. */
  guarded?: boolean;
}

export function flag(fallback: boolean, description: string): Setting<boolean> {
  const read = (value: unknown): boolean | undefined => (typeof value === 'boolean' ? value : undefined);
  return { fallback, description, expected: 'true or false', schema: { type: 'boolean' }, read };
}

export function whole(fallback: number, minimum: number, description: string): Setting<number> {
  const read = (value: unknown): number | undefined =>
    typeof value === 'number' && Number.isSafeInteger(value) && value >= minimum ? value : undefined;
  return {
    fallback,
    description,
    expected: `a whole number from ${minimum} up`,
    schema: { type: 'integer', minimum },
    read,
  };
}

export function seconds(fallback: number, description: string): Setting<number> {
  // Timers overflow a little past 24 days.
  const maximum = 2_000_000;
  const read = (value: unknown): number | undefined =>
    typeof value === 'number' && value >= 0 && value <= maximum ? value : undefined;
  const schema = { type: 'number', minimum: 0, maximum };
  return { fallback, description, expected: `a number of seconds from 0 to ${maximum}`, schema, read };
}

export function text(fallback: string, description: string, mustHold = ''): Setting<string> {
  const read = (value: unknown): string | undefined =>
    typeof value === 'string' && value.includes(mustHold) ? value : undefined;
  return {
    fallback,
    description,
    expected: mustHold ? `text with ${mustHold} in it` : 'text',
    schema: { type: 'string' },
    read,
  };
}

export function texts(fallback: readonly string[], description: string): Setting<readonly string[]> {
  const read = (value: unknown): string[] | undefined =>
    Array.isArray(value) && value.every((item) => typeof item === 'string') ? value : undefined;
  return {
    fallback,
    description,
    expected: 'a list of texts',
    schema: { type: 'array', items: { type: 'string' } },
    read,
  };
}

/** The first option is the default. `booleans` says what `true` and `false` stand for, where they are accepted. */
export function choice<const T extends string>(
  options: readonly [T, ...T[]],
  description: string,
  booleans?: { true: NoInfer<T>; false: NoInfer<T> },
): Setting<T> {
  const read = (value: unknown): T | undefined =>
    typeof value === 'boolean' ? booleans?.[`${value}`] : options.find((option) => option === value);
  const schema = { enum: booleans ? [...options, true, false] : options };
  return { fallback: options[0], description, expected: `one of ${options.join(', ')}`, schema, read };
}

/** Free names, each with one of `options`. Files merge name by name. */
export function choices<const T extends string>(
  options: readonly T[],
  description: string,
): Setting<Readonly<Record<string, T>>> {
  const read = (value: unknown): Record<string, T> | undefined =>
    isObject(value) && Object.values(value).every((item) => options.includes(item as T))
      ? (value as Record<string, T>)
      : undefined;
  const schema = { type: 'object', additionalProperties: { enum: options } };
  return {
    fallback: {},
    description,
    expected: `an object whose values are each one of ${options.join(', ')}`,
    schema,
    read,
  };
}

export function guarded<T>(setting: Setting<T>): Setting<T> {
  return { ...setting, guarded: true };
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
