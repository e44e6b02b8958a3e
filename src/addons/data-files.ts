import type { Document, Tags } from 'yaml';
import { messageOf, SpecyardError } from '../project/errors.ts';
import { memoized, statOf } from '../project/file-cache.ts';
import { tooLarge } from '../project/limits.ts';
import { confine } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import { readText, type TextFile } from '../project/text-files.ts';
import { isMapping, type Mapping } from './loose-values.ts';

const MAX_YAML_LENGTH = 256 * 1024;

/** Loaded on first use, and without an await, so that a project with no add-ons never pays for it. */
export function yamlLibrary(): typeof import('yaml') {
  return require('yaml');
}

/** A file by its path from the project root. An absent one, the common case, costs a single stat. */
export function projectFile(project: Project, path: string): TextFile | undefined {
  return statOf(`${project.root}/${path}`) && readText(confine(project.root, path));
}

/** With its comments, for editing. It reads and writes what Spec Kit's YAML 1.1 parser understands. */
export function yamlDocument({ path, text }: Pick<TextFile, 'path' | 'text'>): Document {
  if (text.length > MAX_YAML_LENGTH) throw tooLarge(path, '256 KB a YAML file', 'Shorten it.');
  const options = { version: '1.1', customTags: specKitTags, uniqueKeys: false, logLevel: 'error' } as const;
  const document = attempt(path, 'YAML', () => yamlLibrary().parseDocument(text.replace(/\r(?!\n)/g, '\n'), options));
  if (document.errors[0]) throw unreadable(path, 'YAML', document.errors[0]);
  return document;
}

/** `yes` and `off` are booleans there, but `y` and `n` are not. Dates are left as text. */
function specKitTags(tags: Tags): Tags {
  return tags.flatMap((tag): Tags => {
    if (typeof tag === 'string' || tag.collection || !tag.test) return [tag];
    if (tag.tag.endsWith(':bool')) return [{ ...tag, test: new RegExp(`(?=..)${tag.test.source}`) }];
    return tag.tag.endsWith(':timestamp') ? [] : [tag];
  });
}

const parsedYaml = memoized((file: TextFile): Mapping => {
  const document = yamlDocument(file);
  return requireMapping(file.path, attempt(file.path, 'YAML', () => document.toJS()) ?? {});
});

const parsedJson = memoized(({ path, text }: TextFile): Mapping => {
  return requireMapping(path, text.trim() ? attempt(path, 'JSON', () => JSON.parse(text)) : {});
});

/** Empty if the file is absent. The result is shared: do not change it. */
export function yamlOf(file: TextFile | undefined): Mapping {
  return file ? parsedYaml(file) : {};
}

export function jsonOf(file: TextFile | undefined): Mapping {
  return file ? parsedJson(file) : {};
}

export function jsonText(data: Mapping): string {
  return `${JSON.stringify(data, null, 2)}\n`;
}

/** One broken add-on must not stop the workflow. What is passed over here, `addonProblems` reports. */
export function unlessBroken<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SpecyardError || (error instanceof Error && 'syscall' in error)) return undefined;
    throw error;
  }
}

function attempt<T>(path: string, format: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw unreadable(path, format, error);
  }
}

function requireMapping(path: string, data: unknown): Mapping {
  if (isMapping(data)) return data;
  throw new SpecyardError('bad_addon_file', `${path} does not hold a mapping of keys to values. Mend it.`);
}

function unreadable(path: string, format: string, error: unknown): SpecyardError {
  const reason = messageOf(error).split('\n')[0]?.replace(/:$/, '');
  return new SpecyardError('bad_addon_file', `${path} is not valid ${format} (${reason}). Mend it.`);
}
