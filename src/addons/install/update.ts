import { formatError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import { type CatalogEntry, readCatalogs } from '../catalogs/listing.ts';
import { type Addon, installedAddons, requireAddon } from '../installed.ts';
import type { Kind } from '../kinds.ts';
import { textOf } from '../loose-values.ts';
import { isNewer } from '../versions.ts';
import { installAddon } from './lifecycle.ts';
import { fromCatalog } from './obtain.ts';

export interface Update {
  id: string;
  outcome: 'updated' | 'available' | 'current' | 'skipped' | 'failed';
  from: string;
  to?: string;
  notes: string[];
}

/** One add-on, or all. Each is all or nothing by itself, so a failure does not hold up the others. */
export async function updateAddons(
  project: Project,
  kind: Kind,
  id: string | undefined,
  dryRun = false,
): Promise<{ updates: Update[]; warnings: string[] }> {
  const addons = id ? [requireAddon(project, kind, id)] : installedAddons(project, kind);
  if (addons.length === 0) return { updates: [], warnings: [] };
  const { entries, warnings } = await readCatalogs(project, kind, true);
  const updates: Update[] = [];
  for (const addon of addons) {
    const entry = entries.find((candidate) => candidate.id === addon.id);
    const planned = plan(addon, entry, id !== undefined);
    updates.push(
      entry && planned.outcome === 'available' && !dryRun ? await apply(project, kind, entry, planned) : planned,
    );
  }
  return { updates, warnings };
}

function plan({ id, manifest, record }: Addon, entry: CatalogEntry | undefined, isNamed: boolean): Update {
  const versions = { id, from: manifest?.version ?? textOf(record?.version) ?? '', to: entry?.version };
  const skipped = (reason: string): Update => ({ ...versions, outcome: 'skipped', notes: [reason] });
  if (!entry) return skipped('No catalog lists it.');
  if (!isNewer(entry.version, versions.from)) return { ...versions, outcome: 'current', notes: [] };
  if (!entry.catalog.installAllowed) return skipped(`The catalog "${entry.catalog.name}" is for discovery only.`);
  if (!entry.downloadUrl) return skipped('The catalog has no download for it.');
  if (!entry.compatible) return skipped(`That release needs Spec Kit ${entry.requires}.`);
  // Spec Kit records every source as "local", so only Specyard's own records tell.
  if (!isNamed && record?.content_hash && record.source !== 'catalog') {
    return skipped('It did not come from a catalog. Name it to update it all the same.');
  }
  return { ...versions, outcome: 'available', notes: [] };
}

async function apply(project: Project, kind: Kind, entry: CatalogEntry, planned: Update): Promise<Update> {
  try {
    const { addon, notes } = await installAddon(project, kind, await fromCatalog(kind, entry), { force: true });
    return { ...planned, outcome: 'updated', to: addon.version, notes };
  } catch (error) {
    return { ...planned, outcome: 'failed', notes: [formatError(error)] };
  }
}
