import { SpecyardError } from '../../project/errors.ts';
import { ignoreLocally } from '../../project/local-ignore.ts';
import type { Project } from '../../project/project.ts';
import { withEol } from '../../project/text-files.ts';
import { LOCAL_CONFIG } from '../extension-config.ts';
import { allOrNothing, type FileChanges, type Package } from '../file-changes.ts';
import { sha256 } from '../hashes.ts';
import { registeredHooks } from '../hooks.ts';
import { type Addon, installedAddons, requireAddon } from '../installed.ts';
import { clearSpecKitCommands, followAddons } from '../integrations/addon-commands.ts';
import { managedKeys } from '../integrations/records.ts';
import { DEFAULT_PRIORITY, type Kind, kindPath } from '../kinds.ts';
import { type Mapping, mappingOf, textsOf } from '../loose-values.ts';
import type { Manifest } from '../manifest.ts';
import { compositionProblems } from '../problems.ts';
import { stepOf } from '../prompts.ts';
import { registryEntries, registryPath, registryWith } from '../registry.ts';
import { type AddonSummary, partNames, summaryOf } from '../summary.ts';
import { clearFolder, settingsFromTemplates, settingsIn } from './addon-folder.ts';
import { hookKey, registerHooks, switchHooks, unregisterHooks } from './hook-registration.ts';
import type { Obtained } from './obtain.ts';
import { packageHash } from './packing.ts';
import { validate } from './validate.ts';

export interface AddonChange {
  addon: AddonSummary;
  /** What else the user should know. */
  notes: string[];
}

/** With `force` it takes the place of an installed one, whose settings, priority and state it keeps. */
export async function installAddon(
  project: Project,
  kind: Kind,
  obtained: Obtained,
  { force, priority }: { force?: boolean; priority?: number } = {},
): Promise<AddonChange> {
  const { manifest, manifestBytes, files, warnings } = validate(kind, obtained.files, obtained.origin, obtained.id);
  const { id } = manifest;
  const path = kindPath(kind, id);
  return allOrNothing(project, (changes) => {
    const record = registryEntries(project, kind).get(id);
    const previous = installedAddons(project, kind).find((addon) => addon.id === id);
    if (previous && !force) {
      throw new SpecyardError('addon_exists', `The ${kind} "${id}" is installed already. Use --force to replace it.`);
    }
    if (kind === 'extension') refuseTakenNames(project, manifest);
    const pristine = new Map([...files, ...settingsFromTemplates(files, manifest)]);
    const settings: Package = kind === 'extension' ? settingsIn(project, path, manifest) : new Map();
    const copies = clearFolder(project, changes, path, record?.content_hash, settings);
    changes.createFolder(path, new Map([...pristine, ...settings]));
    const enabled = previous?.enabled ?? true;
    const commands =
      kind === 'extension' ? managedKeys(project).map((key) => [key, partNames(manifest, 'command')]) : [];
    setRecord(project, changes, kind, id, {
      ...record,
      version: manifest.version,
      source: obtained.source,
      manifest_hash: `sha256:${sha256(manifestBytes)}`,
      content_hash: packageHash(pristine),
      enabled,
      priority: priority ?? previous?.priority ?? DEFAULT_PRIORITY,
      registered_commands: { ...mappingOf(record?.registered_commands), ...Object.fromEntries(commands) },
      registered_skills: record?.registered_skills ?? [],
      installed_at: record?.installed_at ?? new Date().toISOString(),
    });
    if (kind === 'extension') {
      registerHooks(changes, manifest, enabled, previous?.manifest);
      ignoreLocally(project, `**/${kindPath(kind, '*', LOCAL_CONFIG)}`);
    }
    const notes = [...obtained.warnings, ...warnings, ...remarksOn(manifest), ...copies];
    return outcome(project, changes, requireAddon(project, kind, id), notes);
  });
}

/** `force` also removes the command files that Spec Kit wrote for it, or that the user edited. */
export function removeAddon(
  project: Project,
  kind: Kind,
  id: string,
  { force = false, keepConfig = false } = {},
): Promise<AddonChange> {
  return allOrNothing(project, (changes) => {
    const addon = requireAddon(project, kind, id);
    const settings: Package = keepConfig ? settingsIn(project, addon.path, addon.manifest) : new Map();
    const copies = clearFolder(project, changes, addon.path, addon.record?.content_hash);
    if (settings.size > 0) changes.createFolder(addon.path, settings);
    setRecord(project, changes, kind, id, undefined);
    if (kind === 'extension') unregisterHooks(changes, id);
    const cleared = force ? clearSpecKitCommands(project, changes, addon) : [];
    return outcome(project, changes, addon, [...copies, ...cleared]);
  });
}

export function switchAddon(project: Project, kind: Kind, id: string, enabled: boolean): Promise<AddonChange> {
  return changeRecord(project, kind, id, (addon, changes) => {
    if (kind === 'preset' || addon.enabled === enabled) return { enabled };
    // Hooks that the user had switched off one by one are to stay off when the extension comes back.
    const own = registeredHooks(project).filter(({ extension }) => extension === id);
    const off = enabled ? textsOf(addon.record?.hooks_off) : own.filter((hook) => !hook.enabled).map(hookKey);
    switchHooks(changes, id, (hook) => enabled && !off.includes(hookKey(hook)));
    return { enabled, hooks_off: enabled || off.length === 0 ? undefined : off };
  });
}

export function rankAddon(project: Project, kind: Kind, id: string, priority: number): Promise<AddonChange> {
  return changeRecord(project, kind, id, () => ({ priority }));
}

function changeRecord(
  project: Project,
  kind: Kind,
  id: string,
  change: (addon: Addon, changes: FileChanges) => Mapping,
): Promise<AddonChange> {
  return allOrNothing(project, (changes) => {
    const addon = requireAddon(project, kind, id);
    const record = addon.record ?? { version: addon.manifest?.version, source: 'local' };
    setRecord(project, changes, kind, id, { ...record, ...change(addon, changes) });
    return outcome(project, changes, requireAddon(project, kind, id), []);
  });
}

function setRecord(project: Project, changes: FileChanges, kind: Kind, id: string, record: Mapping | undefined): void {
  const text = registryWith(project, kind, id, record);
  changes.edit(registryPath(kind), (file) => text && withEol(text, file?.eol ?? '\n'));
}

/** Every change ends by bringing the agents' commands in line, and by telling what it left without a base. */
function outcome(project: Project, changes: FileChanges, addon: Addon, notes: string[]): AddonChange {
  const broken = compositionProblems(project).map(({ problem, remedy }) => `${problem} ${remedy}`);
  return { addon: summaryOf(addon), notes: [...notes, ...followAddons(project, changes, addon), ...broken] };
}

function refuseTakenNames(project: Project, manifest: Manifest): void {
  const names = new Set(partNames(manifest, 'command').filter((name) => !stepOf(name)));
  for (const other of installedAddons(project, 'extension').filter(({ id }) => id !== manifest.id)) {
    const taken = partNames(other.manifest, 'command').find((name) => names.has(name));
    if (taken) {
      throw new SpecyardError(
        'addon_exists',
        `The extension "${other.id}" has a command ${taken} already. Remove it first.`,
      );
    }
  }
}

function remarksOn({ warnings, parts, tools, events }: Manifest): string[] {
  const shadowed = parts.flatMap(({ name, aliases }) =>
    aliases.filter(stepOf).map((alias) => `${alias} is a step of the workflow, so use ${name} instead of that alias.`),
  );
  const needed = tools.filter(({ required }) => required).map(({ name, version = '' }) => `${name} ${version}`.trim());
  return [
    ...warnings,
    ...shadowed,
    ...(needed.length > 0 ? [`It needs ${needed.join(', ')}.`] : []),
    ...(events.length > 0 ? [`Specyard does not connect its agent events (${events.join(', ')}).`] : []),
  ];
}
