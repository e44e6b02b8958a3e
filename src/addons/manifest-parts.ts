import { posix } from 'node:path';
import { DEFAULT_PRIORITY, type Kind, PLAIN_NAME } from './kinds.ts';
import { flagOf, isMapping, listOf, type Mapping, mappingOf, rankOf, textOf, textsOf } from './loose-values.ts';

const PART_TYPES = ['template', 'command', 'script'] as const;
const STRATEGIES = ['replace', 'prepend', 'append', 'wrap'] as const;

export type PartType = (typeof PART_TYPES)[number];
export type Strategy = (typeof STRATEGIES)[number];

/** A template, command or script that an add-on provides. */
export interface Part {
  type: PartType;
  name: string;
  /** Inside the add-on's folder, with forward slashes. */
  file: string;
  description?: string;
  strategy?: Strategy;
  aliases: string[];
}

export interface Hook {
  event: string;
  command: string;
  optional: boolean;
  priority: number;
  /** What the user is asked before an optional hook runs. */
  question?: string;
  description?: string;
  condition?: string;
}

/** Faults stop an installation; warnings do not. An entry with a fault is left out and the rest is read. */
export interface Remarks {
  faults: string[];
  warnings: string[];
}

function isPartType(value: unknown): value is PartType {
  return PART_TYPES.includes(value as PartType);
}

export function isStrategy(value: unknown): value is Strategy {
  return STRATEGIES.includes(value as Strategy);
}

/** The path in its plain form, unless it could lead out of the folder it is relative to. */
export function innerPath(path: string | undefined): string | undefined {
  const slashed = path?.replaceAll('\\', '/');
  if (!slashed || /^\/|[:\0]/.test(slashed) || slashed.split('/').includes('..')) return undefined;
  return posix.normalize(slashed).replace(/\/$/, '');
}

export function readParts(kind: Kind, id: string, provides: Mapping, remarks: Remarks): Part[] {
  const lists = kind === 'preset' ? (['template'] as const) : PART_TYPES;
  const seen = new Set<string>();
  return lists.flatMap((list) =>
    listOf(provides[`${list}s`]).flatMap((value, index) => {
      const entry = mappingOf(value);
      const part = kind === 'preset' ? presetPart(entry) : extensionPart(id, list, entry, remarks);
      const names = typeof part === 'string' ? [] : [part.name, ...part.aliases].map((name) => `${part.type} ${name}`);
      const repeated = names.find((name) => seen.has(name));
      for (const name of names) seen.add(name);
      if (typeof part !== 'string' && !repeated) return [part];
      remarks.faults.push(`provides.${list}s[${index}] ${repeated ? `repeats the ${repeated}` : part}`);
      return [];
    }),
  );
}

/** The part, or what is wrong with it. */
function plainPart(type: PartType, entry: Mapping): Part | string {
  const [name, file] = [textOf(entry.name), innerPath(textOf(entry.file))];
  if (!name || !textOf(entry.file)) return 'needs a "name" and a "file"';
  if (!file) return `names the file "${entry.file}", which is outside the add-on`;
  const aliases = [...new Set(textsOf(entry.aliases))].filter((alias) => alias !== name);
  const odd = [name, ...aliases].find((word) => !PLAIN_NAME.test(word));
  if (odd) return `has the name "${odd}", but a name takes only letters, digits, dots and hyphens`;
  return { type, name, file, description: textOf(entry.description), aliases };
}

function presetPart(entry: Mapping): Part | string {
  if (!isPartType(entry.type)) return `needs a "type" of ${PART_TYPES.join(', ')}`;
  const strategy = textOf(entry.strategy)?.toLowerCase() ?? entry.strategy ?? undefined;
  if (strategy !== undefined && !isStrategy(strategy)) return `needs a "strategy" of ${STRATEGIES.join(', ')}`;
  if (entry.type === 'script' && (strategy === 'prepend' || strategy === 'append')) {
    return 'is a script, which can only replace or wrap';
  }
  const part = plainPart(entry.type, entry);
  return typeof part === 'string' ? part : { ...part, strategy };
}

function extensionPart(id: string, type: PartType, entry: Mapping, remarks: Remarks): Part | string {
  if ('strategy' in entry) return 'has a "strategy", which only presets may have';
  const part = plainPart(type, entry);
  if (typeof part === 'string' || type !== 'command') return part;
  const name = fullCommandName(id, part.name);
  if (!name) return `is called "${part.name}", but must be called speckit.${id}.<name>`;
  if (name !== part.name) remarks.warnings.push(`The command "${part.name}" is registered as "${name}".`);
  return { ...part, name, aliases: part.aliases.filter((alias) => alias !== name) };
}

/** `speckit.<id>.<name>`, also from the short forms `speckit.<name>` and `<id>.<name>`. */
function fullCommandName(id: string, written: string): string | undefined {
  const [, owner, name] = /^(.+)\.([a-z0-9-]+)$/.exec(written) ?? [];
  return owner && ['speckit', id, `speckit.${id}`].includes(owner) ? `speckit.${id}.${name}` : undefined;
}

export function readHooks(id: string, hooks: unknown, parts: readonly Part[], remarks: Remarks): Hook[] {
  if (hooks && !isMapping(hooks)) remarks.faults.push('hooks must map events to commands');
  const names = new Set(parts.flatMap(({ name, aliases }) => [name, ...aliases]));
  return Object.entries(mappingOf(hooks)).flatMap(([event, entries]) =>
    listOf(entries ?? {}).flatMap((value) => {
      const entry = mappingOf(value);
      const hook = hookOf(event, entry);
      if (!hook) remarks.faults.push(`hooks.${event} needs a "command"`);
      if (!rankOf(entry.priority ?? 1)) remarks.faults.push(`hooks.${event} needs a whole "priority" from 1 up`);
      if (!hook) return [];
      const full = names.has(hook.command) ? undefined : fullCommandName(id, hook.command);
      return [full && names.has(full) ? { ...hook, command: full } : hook];
    }),
  );
}

/** Manifests and `.specify/extensions.yml` write a hook in the same way. */
export function hookOf(event: string, entry: Mapping): Hook | undefined {
  const command = textOf(entry.command);
  if (!command) return undefined;
  return {
    event,
    command,
    optional: flagOf(entry.optional) ?? true,
    priority: rankOf(entry.priority) ?? DEFAULT_PRIORITY,
    question: textOf(entry.prompt),
    description: textOf(entry.description),
    condition: textOf(entry.condition),
  };
}
