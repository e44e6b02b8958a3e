import type { Document, YAMLMap } from 'yaml';
import { yamlLibrary } from '../data-files.ts';
import type { FileChanges } from '../file-changes.ts';
import { HOOKS_FILE } from '../hooks.ts';
import { type Mapping, mappingOf } from '../loose-values.ts';
import type { Manifest } from '../manifest.ts';
import { type Hook, hookOf } from '../manifest-parts.ts';
import { editedYaml, itemFields, itemValue, listAt } from '../yaml-editing.ts';

const BLANK = 'installed: []\nsettings:\n  auto_execute_hooks: true\nhooks: {}\n';

/** A hook's entry in the file. */
interface Entry {
  hook: Hook;
  node: YAMLMap;
}

export function hookKey({ event, command }: Hook): string {
  return `${event} ${command}`;
}

/** Enters an extension and its hooks. Whatever the user changed in the hooks of `previous` stays as they set it. */
export function registerHooks(changes: FileChanges, manifest: Manifest, enabled: boolean, previous?: Manifest): void {
  const { id } = manifest;
  const declared = new Map(manifest.hooks.map((hook) => [hookKey(hook), hook]));
  const before = new Map(previous?.hooks.map((hook) => [hookKey(hook), hook]));
  editHooks(changes, (document) => {
    const installed = listAt(document, ['installed'], HOOKS_FILE);
    if (!installed.items.some((item) => itemValue(document, item) === id)) installed.add(document.createNode(id));
    dropHooks(document, id, (hook) => before.has(hookKey(hook)) && !declared.has(hookKey(hook)));
    const entries = new Map(entriesOf(document, id).map((entry) => [hookKey(entry.hook), entry]));
    for (const [key, hook] of declared) {
      const [entry, old] = [entries.get(key), before.get(key)];
      if (entry && old) followManifest(entry, old, hook);
      // A hook that the last release had and the file has not, the user took out.
      else if (!entry && !(old && entries.size > 0)) {
        const fields = { extension: id, command: hook.command, enabled, ...fieldsOf(hook) };
        listAt(document, ['hooks', hook.event], HOOKS_FILE).add(document.createNode(fields));
      }
    }
  });
}

export function unregisterHooks(changes: FileChanges, id: string): void {
  editHooks(changes, (document) => {
    const installed = document.get('installed');
    if (yamlLibrary().isSeq(installed))
      installed.items = installed.items.filter((item) => itemValue(document, item) !== id);
    dropHooks(document, id, () => true);
  });
}

/** Spec Kit's prompts read only this file, so a disabled extension must show in it too. */
export function switchHooks(changes: FileChanges, id: string, isOn: (hook: Hook) => boolean): void {
  editHooks(changes, (document) => {
    for (const { hook, node } of entriesOf(document, id)) node.set('enabled', isOn(hook));
  });
}

function editHooks(changes: FileChanges, change: (document: Document) => void): void {
  changes.edit(HOOKS_FILE, (file) => {
    const text = editedYaml(file, change, BLANK);
    return text !== file?.text && text.replaceAll('\r\n', '\n') === BLANK ? undefined : text;
  });
}

function fieldsOf({ optional, priority, question, description, condition, command }: Hook): Mapping {
  return {
    optional,
    priority,
    prompt: question ?? `Execute ${command}?`,
    description: description ?? '',
    condition: condition ?? null,
  };
}

function followManifest({ hook, node }: Entry, old: Hook, next: Hook): void {
  const [now, was] = [fieldsOf(hook), fieldsOf(old)];
  for (const [field, value] of Object.entries(fieldsOf(next))) {
    if (now[field] === was[field] && now[field] !== value) node.set(field, value);
  }
}

function entriesOf(document: Document, id: string): Entry[] {
  const { isMap, isSeq } = yamlLibrary();
  return Object.keys(mappingOf(itemValue(document, document.get('hooks')))).flatMap((event) => {
    const list = document.getIn(['hooks', event]);
    return (isSeq(list) ? list.items : [list]).flatMap((node) => {
      const fields = itemFields(document, node);
      const hook = fields.extension === id && hookOf(event, fields);
      return hook && isMap(node) ? [{ hook, node }] : [];
    });
  });
}

function dropHooks(document: Document, id: string, isDropped: (hook: Hook) => boolean): void {
  for (const { hook, node } of entriesOf(document, id).filter((entry) => isDropped(entry.hook))) {
    const list = listAt(document, ['hooks', hook.event], HOOKS_FILE);
    list.items = list.items.filter((item) => item !== node);
    if (list.items.length === 0) document.deleteIn(['hooks', hook.event]);
  }
}
