import { SpecyardError } from '../../project/errors.ts';
import type { Project } from '../../project/project.ts';
import type { Kind } from '../kinds.ts';
import { isMapping, type Mapping, mappingOf, textOf, textsOf } from '../loose-values.ts';
import type { About } from '../manifest.ts';
import { accepts } from '../versions.ts';
import { loadCatalog } from './cache.ts';
import { type CatalogSource, catalogSources } from './sources.ts';

export interface CatalogEntry extends About {
  verified: boolean;
  requires?: string;
  compatible: boolean;
  /** Absent for one that ships inside Spec Kit. */
  downloadUrl?: string;
  sha256?: string;
  catalog: CatalogSource;
  /** A stronger catalog that could not be read, and may hold another add-on of this id. */
  outrankedBy?: string;
}

export interface Listing {
  entries: CatalogEntry[];
  warnings: string[];
}

export interface Query {
  text?: string;
  tag?: string;
  author?: string;
  verified?: boolean;
}

/** Every catalog of the stack. Of two entries with one id, that of the stronger catalog counts. */
export async function readCatalogs(project: Project, kind: Kind, refresh = false): Promise<Listing> {
  const sources = catalogSources(project, kind);
  const catalogs = await Promise.all(sources.map((source) => loadCatalog(project, kind, source, refresh)));
  const warnings = catalogs.flatMap(({ warning }) => warning ?? []);
  if (catalogs.every(({ entries }) => !entries)) throw new SpecyardError('catalog_unavailable', warnings.join('\n'));
  const byId = new Map<string, CatalogEntry>();
  let outrankedBy: string | undefined;
  for (const { source, entries } of catalogs) {
    if (!entries) outrankedBy ??= source.name;
    for (const [id, entry] of Object.entries(entries ?? {})) {
      if (isMapping(entry) && !byId.has(id)) byId.set(id, { ...entryOf(id, entry, source), outrankedBy });
    }
  }
  return { entries: [...byId.values()], warnings };
}

export function requireEntry({ entries }: Listing, kind: Kind, id: string): CatalogEntry {
  const entry = entries.find((candidate) => candidate.id === id);
  if (entry) return entry;
  throw new SpecyardError(
    'unknown_addon',
    `No catalog lists the ${kind} "${id}". Look for it with "specyard ${kind} search", or name a folder, archive or URL.`,
  );
}

/** Entries that hold every word. An exact id comes first, then those with the words in their id or name. */
export function search(entries: readonly CatalogEntry[], { text = '', tag, author, verified }: Query): CatalogEntry[] {
  const words = folded(text).split(/\s+/).filter(Boolean);
  const holdsAll = (...fields: string[]): boolean => words.every((word) => folded(fields.join('\n')).includes(word));
  const rank = ({ id, name }: CatalogEntry): number => (id === words.join('-') ? 0 : holdsAll(id, name) ? 1 : 2);
  return entries
    .filter((entry) => holdsAll(entry.id, entry.name, entry.description, ...entry.tags))
    .filter((entry) => !tag || entry.tags.some((own) => folded(own) === folded(tag)))
    .filter((entry) => !author || folded(entry.author ?? '').includes(folded(author)))
    .filter((entry) => !verified || entry.verified)
    .sort((a, b) => rank(a) - rank(b));
}

function folded(text: string): string {
  return text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
}

function entryOf(id: string, entry: Mapping, catalog: CatalogSource): CatalogEntry {
  const requires = textOf(mappingOf(entry.requires).speckit_version);
  return {
    id,
    name: textOf(entry.name) ?? id,
    version: textOf(entry.version) ?? '',
    description: textOf(entry.description) ?? '',
    author: textOf(entry.author),
    repository: textOf(entry.repository),
    license: textOf(entry.license),
    tags: textsOf(entry.tags),
    verified: entry.verified === true,
    requires,
    compatible: !requires || accepts(requires),
    downloadUrl: textOf(entry.download_url),
    // A checksum that is not text must fail the download, not waive the check.
    sha256: entry.sha256 ? JSON.stringify(entry.sha256).replaceAll('"', '') : undefined,
    catalog,
  };
}
