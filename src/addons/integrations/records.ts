import { version } from '../../project/installation.ts';
import type { Project } from '../../project/project.ts';
import { parseState } from '../../project/state.ts';
import { withEol } from '../../project/text-files.ts';
import { jsonOf, jsonText, projectFile } from '../data-files.ts';
import type { FileChanges } from '../file-changes.ts';
import { type Mapping, mappingOf } from '../loose-values.ts';
import { innerPath } from '../manifest-parts.ts';
import { SPEC_KIT_VERSION } from '../versions.ts';
import { findAgent } from './agents.ts';
import { readIntegrationState } from './state.ts';

const FORMAT = 1;

type Hashes = Map<string, string>;

/**
 * Spec Kit's install manifest, with one key added for the files that Specyard wrote. Spec Kit drops that key when
 * it installs again, and rightly so: the files are then its own.
 */
export interface InstallRecord {
  /** Every tracked file, whoever wrote it. */
  files: Hashes;
  /** Absent until Specyard has been asked to look after this integration. */
  own?: Hashes;
}

export function readRecord(project: Project, key: string): InstallRecord {
  const data = jsonOf(projectFile(project, recordPath(key)));
  const ours = data.specyard ? parseState<Mapping>(JSON.stringify(data.specyard), FORMAT, recordPath(key)) : undefined;
  return { files: hashesOf(data.files), own: ours ? hashesOf(ours.files) : undefined };
}

/** A record with no files left is removed. */
export function writeRecord(changes: FileChanges, key: string, { files, own = new Map() }: InstallRecord): void {
  const sorted = (hashes: [string, string][]): object =>
    Object.fromEntries(hashes.sort(([a], [b]) => (a < b ? -1 : 1)));
  changes.edit(recordPath(key), (file) => {
    if (files.size + own.size === 0) return undefined;
    const text = jsonText({
      integration: key,
      version: SPEC_KIT_VERSION,
      installed_at: new Date().toISOString(),
      ...jsonOf(file),
      files: sorted([...files, ...own].filter(([path]) => !path.startsWith('~/'))),
      specyard: { format: FORMAT, version, files: sorted([...own]) },
    });
    return withEol(text, file?.eol ?? '\n');
  });
}

/** The installed integrations whose commands Specyard keeps up to date. */
export function managedKeys(project: Project): string[] {
  return readIntegrationState(project).installed.filter((key) => findAgent(key) && readRecord(project, key).own);
}

/** A record is a file that anyone may have committed, so it is believed only about files named like commands. */
export function isCommandPath(path: string, folder: string): boolean {
  const isInReach = !path.startsWith('~') || path.startsWith(`${folder}/`);
  return innerPath(path) === path && isInReach && /(^|\/)speckit[.-][^/]+(\/SKILL\.md)?$/.test(path);
}

function recordPath(key: string): string {
  return `.specify/integrations/${key}.manifest.json`;
}

function hashesOf(value: unknown): Hashes {
  return new Map(
    Object.entries(mappingOf(value)).filter((pair): pair is [string, string] => typeof pair[1] === 'string'),
  );
}
