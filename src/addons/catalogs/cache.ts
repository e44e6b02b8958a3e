import { dirname, join } from 'node:path';
import { writeAtomic } from '../../project/atomic-write.ts';
import { explain, SpecyardError } from '../../project/errors.ts';
import { statOf } from '../../project/file-cache.ts';
import { MAX_DOCUMENT_BYTES } from '../../project/limits.ts';
import { confine } from '../../project/paths.ts';
import type { Project } from '../../project/project.ts';
import { type TextFile, textFileOf } from '../../project/text-files.ts';
import { jsonOf, jsonText, projectFile, unlessBroken } from '../data-files.ts';
import { checkedUrl, download, shown } from '../download.ts';
import { keepOutOfGit } from '../file-changes.ts';
import { sha256 } from '../hashes.ts';
import { type Kind, kindPath } from '../kinds.ts';
import { isMapping, type Mapping, textOf } from '../loose-values.ts';
import { builtInSources, type CatalogSource } from './sources.ts';

const FRESH_MS = 3600 * 1000;
const LIMITS = { bytes: MAX_DOCUMENT_BYTES, seconds: 15 };

export interface LoadedCatalog {
  source: CatalogSource;
  /** By id. Absent if the catalog could be neither fetched nor found in the cache. */
  entries?: Mapping;
  warning?: string;
}

/** From the cache for an hour, and for any length of time while the catalog cannot be fetched. */
export async function loadCatalog(
  project: Project,
  kind: Kind,
  source: CatalogSource,
  refresh = false,
): Promise<LoadedCatalog> {
  const cached = unlessBroken(() => readCache(project, kind, source));
  const age = Date.now() - (cached?.time ?? Number.NaN);
  if (!refresh && age >= 0 && age < FRESH_MS) return { source, entries: cached?.entries };
  try {
    const url = checkedUrl(source.url);
    const file = textFileOf(shown(url), await download(url, LIMITS));
    const entries = entriesOf(kind, file);
    unlessBroken(() => writeCache(project, kind, source, file.text));
    return { source, entries };
  } catch (error) {
    const state = cached ? `is shown as of ${new Date(cached.time).toISOString()}` : 'is left out';
    return {
      source,
      entries: cached?.entries,
      warning: `The catalog "${source.name}" ${state}: ${explain(error).message}`,
    };
  }
}

function entriesOf(kind: Kind, file: TextFile): Mapping {
  const entries = jsonOf(file)[`${kind}s`];
  if (isMapping(entries)) return entries;
  throw new SpecyardError('bad_addon_file', `${file.path} is not a catalog of ${kind}s. Check the address.`);
}

/** Spec Kit's names, so that the two share one cache. */
function cachePaths(kind: Kind, { url }: CatalogSource): { data: string; metadata: string } {
  const name = url === builtInSources(kind)[0].url ? 'catalog' : `catalog-${sha256(url).slice(0, 16)}`;
  return {
    data: kindPath(kind, '.cache', `${name}.json`),
    metadata: kindPath(kind, '.cache', `${name}-metadata.json`),
  };
}

function readCache(
  project: Project,
  kind: Kind,
  source: CatalogSource,
): { entries: Mapping; time: number } | undefined {
  const paths = cachePaths(kind, source);
  const [file, metadata] = [projectFile(project, paths.data), jsonOf(projectFile(project, paths.metadata))];
  const time = Date.parse(textOf(metadata.cached_at) ?? '');
  return file && time && metadata.catalog_url === source.url ? { entries: entriesOf(kind, file), time } : undefined;
}

function writeCache(project: Project, kind: Kind, source: CatalogSource, text: string): void {
  // A search must not turn just any folder into a project.
  if (!project.repo && !statOf(join(project.root, '.specify'))) return;
  const paths = cachePaths(kind, source);
  const data = confine(project.root, paths.data);
  keepOutOfGit(dirname(data));
  writeAtomic(data, text);
  const metadata = { cached_at: new Date().toISOString(), catalog_url: source.url };
  writeAtomic(confine(project.root, paths.metadata), jsonText(metadata));
}
