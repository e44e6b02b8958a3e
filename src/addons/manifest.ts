import { memoized } from '../project/file-cache.ts';
import type { TextFile } from '../project/text-files.ts';
import { yamlOf } from './data-files.ts';
import { ADDON_ID, type Kind } from './kinds.ts';
import { flagOf, listOf, type Mapping, mappingOf, textOf, textsOf } from './loose-values.ts';
import { type Hook, innerPath, type Part, type Remarks, readHooks, readParts } from './manifest-parts.ts';

const EFFECTS = ['read-only', 'read-write'];

/** What both a manifest and a catalog say of an add-on. */
export interface About {
  id: string;
  name: string;
  version: string;
  description: string;
  author?: string;
  repository?: string;
  license?: string;
  tags: string[];
}

export interface Manifest extends About, Remarks {
  /** The versions of Spec Kit it works with, as a PEP 440 specifier. */
  requires: string;
  tools: { name: string; version?: string; required: boolean }[];
  parts: Part[];
  hooks: Hook[];
  /** Events of the agent's own runtime, such as `session_start`. */
  events: string[];
  configFiles: { name: string; template?: string }[];
  configDefaults: Mapping;
}

const readers = {
  extension: memoized((file: TextFile) => manifestOf('extension', yamlOf(file))),
  preset: memoized((file: TextFile) => manifestOf('preset', yamlOf(file))),
};

/** Reads all that can be read and lists the faults, so that an installed add-on with one flaw still works. */
export function readManifest(kind: Kind, file: TextFile): Manifest {
  return readers[kind](file);
}

function manifestOf(kind: Kind, data: Mapping): Manifest {
  const remarks: Remarks = { faults: [], warnings: [] };
  const required = (value: unknown, key: string): string => {
    if (!textOf(value)) remarks.faults.push(`${key} ${typeof value === 'number' ? 'must be in quotes' : 'is missing'}`);
    return textOf(value) ?? '';
  };
  const schema = required(data.schema_version, 'schema_version');
  if (schema && schema !== '1.0') remarks.faults.push(`schema_version is "${schema}", but only "1.0" is known`);

  const [about, requires, provides] = [mappingOf(data[kind]), mappingOf(data.requires), mappingOf(data.provides)];
  const id = required(about.id, `${kind}.id`);
  if (id && !ADDON_ID.test(id)) remarks.faults.push(`${kind}.id takes only lower-case letters, digits and hyphens`);
  if (kind === 'extension' && about.effect && !EFFECTS.includes(textOf(about.effect) ?? '')) {
    remarks.faults.push(`extension.effect must be ${EFFECTS.join(' or ')}`);
  }
  const parts = readParts(kind, id, provides, remarks);
  const extras = kind === 'extension' ? data : {};
  const manifest: Manifest = {
    id,
    name: required(about.name, `${kind}.name`),
    version: required(about.version, `${kind}.version`),
    description: required(about.description, `${kind}.description`),
    author: textOf(about.author),
    repository: textOf(about.repository),
    license: textOf(about.license),
    tags: textsOf(data.tags),
    requires: required(requires.speckit_version, 'requires.speckit_version'),
    tools: listOf(requires.tools).flatMap(toolOf),
    parts,
    hooks: readHooks(id, extras.hooks, parts, remarks),
    events: readEvents(mappingOf(extras.events), remarks),
    configFiles: listOf(provides.config).flatMap(configFileOf),
    configDefaults: mappingOf(mappingOf(extras.config).defaults),
    ...remarks,
  };
  const isEmpty = parts.length + manifest.hooks.length + manifest.events.length === 0;
  if (isEmpty && remarks.faults.length === 0) remarks.faults.push('it provides nothing');
  return manifest;
}

function toolOf(value: unknown): Manifest['tools'] {
  const tool = mappingOf(value);
  const name = textOf(value) ?? textOf(tool.name);
  return name ? [{ name, version: textOf(tool.version), required: flagOf(tool.required) ?? true }] : [];
}

function configFileOf(value: unknown): Manifest['configFiles'] {
  const entry = mappingOf(value);
  const name = innerPath(textOf(entry.name));
  return name ? [{ name, template: innerPath(textOf(entry.template)) }] : [];
}

function readEvents(events: Mapping, remarks: Remarks): string[] {
  for (const [event, entries] of Object.entries(events)) {
    if (!listOf(entries ?? {}).every((entry) => textOf(mappingOf(entry).command))) {
      remarks.faults.push(`events.${event} needs a "command"`);
    }
  }
  return Object.keys(events);
}
