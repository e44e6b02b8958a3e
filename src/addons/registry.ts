import { SpecyardError } from '../project/errors.ts';
import type { Project } from '../project/project.ts';
import { jsonOf, jsonText, projectFile } from './data-files.ts';
import { ADDON_ID, type Kind, kindPath } from './kinds.ts';
import { type Mapping, mappingOf } from './loose-values.ts';

export function registryPath(kind: Kind): string {
  return kindPath(kind, '.registry');
}

/** Spec Kit's record of what is installed, by id. */
export function registryEntries(project: Project, kind: Kind): Map<string, Mapping> {
  const entries = Object.entries(mappingOf(jsonOf(projectFile(project, registryPath(kind)))[`${kind}s`]));
  return new Map(entries.filter(([id]) => ADDON_ID.test(id)).map(([id, entry]) => [id, mappingOf(entry)]));
}

/** The registry's text with one entry set or taken out, and all else as it was. Undefined once it is empty. */
export function registryWith(project: Project, kind: Kind, id: string, entry?: Mapping): string | undefined {
  const registry = jsonOf(projectFile(project, registryPath(kind)));
  if (Number.parseInt(String(registry.schema_version), 10) > 1) {
    throw new SpecyardError(
      'newer_state',
      `${registryPath(kind)} has schema ${registry.schema_version}, and this Specyard writes 1.0. Upgrade Specyard.`,
    );
  }
  const entries = { ...mappingOf(registry[`${kind}s`]), [id]: entry };
  if (Object.values(entries).every((value) => value === undefined)) return undefined;
  return jsonText({ schema_version: '1.0', ...registry, [`${kind}s`]: entries });
}
