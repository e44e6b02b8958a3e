import { join } from 'node:path';
import { SpecyardError } from '../project/errors.ts';
import { statOf } from '../project/file-cache.ts';
import { listFolder } from '../project/folders.ts';
import type { Project } from '../project/project.ts';
import { listSome } from '../project/wording.ts';
import { projectFile, unlessBroken } from './data-files.ts';
import { ADDON_ID, DEFAULT_PRIORITY, type Kind, kindFolder, kindPath, manifestName } from './kinds.ts';
import { flagOf, type Mapping, rankOf } from './loose-values.ts';
import { type Manifest, readManifest } from './manifest.ts';
import { registryEntries } from './registry.ts';

export interface Addon {
  kind: Kind;
  id: string;
  /** Its folder, from the project root. */
  path: string;
  enabled: boolean;
  priority: number;
  /** Its entry in the registry. An extension that was copied in by hand has none. */
  record?: Mapping;
  /** Absent if it cannot be read. */
  manifest?: Manifest;
}

export type WorkingAddon = Addon & { manifest: Manifest };

/** Strongest first: by priority, then by id. */
export function installedAddons(project: Project, kind: Kind): Addon[] {
  const entries = listFolder(kindFolder(project, kind));
  if (entries.length === 0) return [];
  const records = unlessBroken(() => registryEntries(project, kind));
  // Without a readable registry there is no telling which of them the user has switched off.
  if (!records) return [];
  const copiedIn = kind === 'extension' ? entries.filter((entry) => ADDON_ID.test(entry.name)) : [];
  return [...new Set([...records.keys(), ...copiedIn.map(({ name }) => name)])]
    .map((id): Addon => {
      const record = records.get(id);
      return {
        kind,
        id,
        path: kindPath(kind, id),
        enabled: flagOf(record?.enabled) ?? true,
        priority: rankOf(record?.priority) ?? DEFAULT_PRIORITY,
        record,
        manifest: unlessBroken(() => installedManifest(project, kind, id)),
      };
    })
    .filter(({ record, path }) => record ?? statOf(join(project.root, path, manifestName(kind))))
    .sort((a, b) => a.priority - b.priority || (a.id < b.id ? -1 : 1));
}

export function enabledAddons(project: Project, kind: Kind): WorkingAddon[] {
  return installedAddons(project, kind).filter((addon): addon is WorkingAddon => addon.enabled && !!addon.manifest);
}

export function installedManifest(project: Project, kind: Kind, id: string): Manifest {
  const path = kindPath(kind, id, manifestName(kind));
  const file = projectFile(project, path);
  if (file) return readManifest(kind, file);
  throw new SpecyardError('bad_addon', `${path} is missing. Add the ${kind} again with --force, or remove it.`);
}

/** For a command that names one, and so must hear of a damaged registry. */
export function requireAddon(project: Project, kind: Kind, id: string): Addon {
  registryEntries(project, kind);
  const installed = installedAddons(project, kind);
  const addon = installed.find((candidate) => candidate.id === id);
  if (addon) return addon;
  const choice =
    installed.length > 0 ? `Name one of ${listSome(installed.map((other) => other.id))}.` : 'Add it first.';
  throw new SpecyardError('unknown_addon', `The ${kind} "${id}" is not installed. ${choice}`);
}
