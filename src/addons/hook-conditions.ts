import { isMapping, type Mapping } from './loose-values.ts';

const CONDITION = /^(config|env)\.([\w.-]+)(?:\s+is\s+set|\s*(==|!=)\s*(?:"([^"]*)"|'([^']*)'))$/i;

export function isCondition(condition: string): boolean {
  return CONDITION.test(condition);
}

/** `config.a.b is set`, `env.CI == "true"` or the same with `!=`. Anything else is false. */
export function conditionHolds(condition: string, config: Mapping, env: Mapping): boolean {
  const [, subject, path = '', operator, doubleQuoted, singleQuoted] = CONDITION.exec(condition) ?? [];
  if (!subject) return false;
  const isEnv = subject.toLowerCase() === 'env';
  const value = isEnv ? (valueAt(env, [path]) ?? valueAt(env, [path.toUpperCase()])) : valueAt(config, path.split('.'));
  if (!operator) return value !== undefined;
  return (spelling(value) === (doubleQuoted ?? singleQuoted)) === (operator === '==');
}

function valueAt(root: Mapping, keys: readonly string[]): unknown {
  return keys.reduce<unknown>(
    (value, key) => (isMapping(value) && Object.hasOwn(value, key) ? value[key] : undefined),
    root,
  );
}

/** A list or a mapping equals no text. */
function spelling(value: unknown): string | undefined {
  return value && typeof value === 'object' ? undefined : String(value ?? '');
}
