import { applyEdits, modify } from 'jsonc-parser';
import { SpecyardError } from '../errors.ts';
import { withCheckoutLock } from '../locks.ts';
import { confine } from '../paths.ts';
import type { Project } from '../project.ts';
import { editText } from '../text-files.ts';
import { clip, listSome } from '../wording.ts';
import { checkedValue, loadConfig, parseConfigFile, projectConfigPath, userConfigPath } from './load.ts';
import { type ConfigKey, configKeys, isConfigKey, settings } from './settings.ts';

export const SCOPES = ['project', 'user'] as const;
export type Scope = (typeof SCOPES)[number];

export interface ConfigEntry {
  key: ConfigKey;
  value: unknown;
  /** The file that set it, or `default`. */
  source: string;
  description?: string;
}

export interface ConfigReport {
  values: ConfigEntry[];
  warnings: string[];
}

/** One key or a group of keys, each with its meaning; or all of them, without. */
export function describeConfig(project: Project, name?: string): ConfigReport {
  const { values, sources, warnings } = loadConfig(project.root);
  const keys = configKeys.filter((key) => !name || key === name || key.startsWith(`${name}.`));
  if (keys.length === 0) throw unknownKey(name ?? '');
  const describe = (key: ConfigKey): ConfigEntry => ({
    key,
    value: values[key],
    source: sources[key] ?? 'default',
    ...(name && { description: `${settings[key].description} It takes ${settings[key].expected}.` }),
  });
  return { values: keys.map(describe), warnings: warnings.slice(0, 20) };
}

export interface ConfigChange {
  key: string;
  /** Undefined removes the key from the file. */
  value: unknown;
  scope?: Scope;
  /** Only a person may change a guarded key. */
  by: 'person' | 'agent';
}

/** Changes one key in one file and leaves the file's other bytes as they are. */
export async function changeConfig(
  project: Project,
  { key: name, value: given, scope, by }: ConfigChange,
): Promise<ConfigReport> {
  // checks.rules.<rule> is one entry of a key that holds a map.
  const key = isConfigKey(name) ? name : configKeys.find((known) => known === name.slice(0, name.lastIndexOf('.')));
  if (!key || (key !== name && settings[key].schema.type !== 'object')) throw unknownKey(name);
  if (settings[key].guarded && by === 'agent') {
    throw new SpecyardError(
      'guarded_key',
      `${key} runs commands, names a store or can loosen a guard, so only a person may change it. Ask them to run: specyard config set ${key} <value>`,
    );
  }
  const path = scope === 'user' ? userConfigPath() : confine(project.root, projectConfigPath(project.root));
  const value = key === name ? typedValue(key, given) : given;
  if (value !== undefined) checkedValue(key, key === name ? value : { [name]: value }, path);
  if (key === 'specs.dir' && typeof value === 'string') confine(project.root, value);

  await withCheckoutLock(project, () =>
    editText(path, (file) => {
      const data = file ? parseConfigFile(file) : {};
      const text = file?.text.trim() ? file.text : '{}\n';
      const formattingOptions = {
        insertSpaces: !/^\t/m.test(text),
        tabSize: /^ +/m.exec(text)?.[0].length ?? 2,
        eol: file?.eol,
      };
      const [place, written] = placeIn(data, name.split('.'), value);
      return place ? applyEdits(text, modify(text, place, written, { formattingOptions })) : text;
    }),
  );
  const report = describeConfig(project, key);
  const source = report.values[0]?.source;
  if (value !== undefined && source !== path)
    report.warnings.push(`${path} was changed, but ${source} overrides it here.`);
  return report;
}

/** A shell has only text, and some clients send nothing else. */
function typedValue(key: ConfigKey, value: unknown): unknown {
  if (typeof value !== 'string' || settings[key].read(value) !== undefined) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}

/** Where to write: at the key, or at the first group on the way that the file does not hold as an object. */
function placeIn(data: Record<string, unknown>, names: string[], value: unknown): [string[] | undefined, unknown] {
  if (Object.hasOwn(data, names.join('.'))) return [[names.join('.')], value];
  const [first = '', ...rest] = names;
  const group = data[first];
  if (rest.length > 0 && typeof group === 'object' && group !== null && !Array.isArray(group)) {
    const [place, written] = placeIn(group as Record<string, unknown>, rest, value);
    return [place && [first, ...place], written];
  }
  return value === undefined
    ? [undefined, undefined]
    : [[first], rest.reduceRight<unknown>((inner, name) => ({ [name]: inner }), value)];
}

function unknownKey(name: string): SpecyardError {
  const last = name.slice(name.lastIndexOf('.') + 1).toLowerCase();
  const near = configKeys.filter((key) => key.toLowerCase().includes(last) || key.startsWith(`${name.split('.')[0]}.`));
  const remedy = near.length > 0 ? `Perhaps: ${listSome(near, 12)}.` : 'Get the config without a key to see them all.';
  return new SpecyardError('bad_config', `There is no key "${clip(name, 80)}". ${remedy}`);
}
