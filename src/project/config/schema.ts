import { configKeys, settings } from './settings.ts';

interface Group {
  type: 'object';
  properties: Record<string, object>;
  additionalProperties: false;
}

const emptyGroup = (): Group => ({ type: 'object', properties: {}, additionalProperties: false });

/** The JSON Schema of a config file, for editors. */
export function configSchema(): object {
  const root = emptyGroup();
  root.properties.$schema = { type: 'string' };
  for (const key of configKeys) {
    const names = key.split('.');
    let group = root;
    for (const name of names.slice(0, -1)) {
      group.properties[name] ??= emptyGroup();
      group = group.properties[name] as Group;
    }
    const { schema, fallback, guarded } = settings[key];
    const description = `${settings[key].description}${guarded ? ' Set by file or CLI only.' : ''}`;
    group.properties[names.at(-1) ?? key] = { ...schema, description, default: fallback };
  }
  return { $schema: 'http://json-schema.org/draft-07/schema#', title: 'Specyard configuration', ...root };
}
