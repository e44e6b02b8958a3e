import type { Project } from '../project/project.ts';
import { projectFile, yamlOf } from './data-files.ts';
import { type Addon, installedAddons } from './installed.ts';
import { isMapping, type Mapping, mappingOf } from './loose-values.ts';

export const LOCAL_CONFIG = 'local-config.yml';

/** The files in an extension's folder that hold the user's settings, weakest first. */
function configFileNames(id: string): string[] {
  return [`${id}-config.yml`, LOCAL_CONFIG];
}

/** The manifest's defaults, the shared file, the local file and the environment, each overriding those before. */
export function extensionConfig(project: Project, { id, path, manifest }: Addon): Mapping {
  const files = configFileNames(id).map((name) => yamlOf(projectFile(project, `${path}/${name}`)));
  return [manifest?.configDefaults ?? {}, ...files, ...fromEnvironment(project, id)].reduce(merge, {});
}

/** `SPECKIT_JIRA_PROJECT_KEY` sets `project.key` of `jira`, unless an extension `jira-project` is installed. */
function fromEnvironment(project: Project, id: string): Mapping[] {
  const prefixOf = (owner: string): string => `SPECKIT_${owner.toUpperCase().replaceAll('-', '_')}_`;
  const prefix = prefixOf(id);
  const rivals = installedAddons(project, 'extension')
    .map((addon) => prefixOf(addon.id))
    .filter((other) => other.length > prefix.length);
  return Object.entries(process.env)
    .filter(([name]) => name.startsWith(prefix) && !rivals.some((rival) => name.startsWith(rival)))
    .map(([name, value]) => {
      const keys = name.slice(prefix.length).toLowerCase().split('_').filter(Boolean);
      return mappingOf(keys.reduceRight<unknown>((inner, key) => ({ [key]: inner }), value));
    });
}

function merge(lower: Mapping, upper: Mapping): Mapping {
  const merged = Object.entries(upper).map(([key, value]) => {
    const below = Object.hasOwn(lower, key) ? lower[key] : undefined;
    return [key, isMapping(below) && isMapping(value) ? merge(below, value) : value];
  });
  return { ...lower, ...Object.fromEntries(merged) };
}
