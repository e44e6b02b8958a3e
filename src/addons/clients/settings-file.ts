import { isDeepStrictEqual } from 'node:util';
import { messageOf, SpecyardError } from '../../project/errors.ts';
import { editText, readText, type TextFile } from '../../project/text-files.ts';
import { jsonSyntax } from './json-syntax.ts';
import { type KeyPath, type Syntax, valueAt } from './syntax.ts';
import { tomlSyntax } from './toml-syntax.ts';

/** Another program's settings file, in the course of an edit. */
export interface Settings {
  readonly path: string;
  readonly text: string;
  get(path: KeyPath): unknown;
  /** As `get`, for a place that edits go through: anything there but null or the right kind is refused. */
  expect<T>(path: KeyPath, isKind: (value: unknown) => value is T, kind: string): T | undefined;
  set(path: KeyPath, value: unknown): void;
  remove(path: KeyPath): void;
  /** Removes a group or list that holds nothing, not even a comment. */
  removeIfEmpty(path: KeyPath): void;
}

export interface FileEdit {
  path: string;
  before: string;
  after: string;
  save(): void;
}

export function readSettings(path: string, file: TextFile | undefined = readText(path)): Settings {
  const syntax = path.endsWith('.toml') ? tomlSyntax : jsonSyntax;
  let text = file?.text ?? '';
  let data = parsed(syntax, text, path);
  const get = (at: KeyPath): unknown => valueAt(data, at);
  const become = (edited: string): void => {
    data = parsed(syntax, edited, `With Specyard’s entry changed, ${path}`);
    text = edited;
  };
  return {
    path,
    get text() {
      return text;
    },
    get,
    expect(at, isKind, kind) {
      const value = get(at) ?? undefined;
      if (value === undefined || isKind(value)) return value;
      throw leftAlone(`"${at.join('.')}" in ${path} is not ${kind}`);
    },
    set(at, value) {
      if (!isDeepStrictEqual(get(at), value)) become(syntax.set(text, at, value, file?.eol ?? '\n'));
    },
    remove(at) {
      if (get(at) !== undefined) become(syntax.remove(text, at));
    },
    removeIfEmpty(at) {
      if (syntax.isBlank(text, at)) become(syntax.remove(text, at));
    },
  };
}

/** Works the edit out without writing, so that a command can check all its files before it touches one. */
export function planEdit(path: string, change: (settings: Settings) => void): FileEdit {
  const edited = (file: TextFile | undefined): string => {
    const settings = readSettings(path, file);
    change(settings);
    return settings.text;
  };
  const file = readText(path);
  return { path, before: file?.text ?? '', after: edited(file), save: () => void editText(path, edited) };
}

function parsed(syntax: Syntax, text: string, what: string): Record<string, unknown> {
  try {
    return syntax.parse(text);
  } catch (error) {
    throw leftAlone(`${what} is not valid ${syntax.name} (${messageOf(error)})`);
  }
}

function leftAlone(fault: string): SpecyardError {
  return new SpecyardError('bad_config', `${fault}, so the file was left alone. Mend it, then try again.`);
}
