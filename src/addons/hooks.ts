import type { Project } from '../project/project.ts';
import { projectFile, unlessBroken, yamlOf } from './data-files.ts';
import { extensionConfig } from './extension-config.ts';
import { conditionHolds } from './hook-conditions.ts';
import { installedAddons } from './installed.ts';
import { flagOf, listOf, mappingOf, textOf } from './loose-values.ts';
import { type Hook, hookOf } from './manifest-parts.ts';
import { addonPrompts, stepOf } from './prompts.ts';

export const HOOKS_FILE = '.specify/extensions.yml';

export interface RegisteredHook extends Hook {
  extension: string;
  enabled: boolean;
}

export interface DueHook extends RegisteredHook {
  /** The prompt that runs it. Absent when nothing installed provides the command; the agent may have it itself. */
  prompt?: string;
}

/** In the order of the file. */
export function registeredHooks(project: Project): RegisteredHook[] {
  const events = Object.entries(mappingOf(yamlOf(projectFile(project, HOOKS_FILE)).hooks));
  return events.flatMap(([event, entries]) =>
    listOf(entries)
      .map(mappingOf)
      .flatMap((entry) => {
        const hook = hookOf(event, entry);
        return hook
          ? [{ ...hook, extension: textOf(entry.extension) ?? '', enabled: flagOf(entry.enabled) ?? true }]
          : [];
      }),
  );
}

/** What is due at an event such as `before_plan`: the enabled hooks whose conditions hold, lowest priority first. */
export function hooksFor(project: Project, event: string): DueHook[] {
  const hooks = unlessBroken(() => registeredHooks(project))?.filter((hook) => hook.event === event && hook.enabled);
  if (!hooks?.length) return [];
  const extensions = new Map(installedAddons(project, 'extension').map((addon) => [addon.id, addon]));
  const prompts = new Set(addonPrompts(project).map(({ name }) => name));
  const isDue = ({ extension, condition }: RegisteredHook): boolean => {
    const addon = extensions.get(extension);
    if (addon?.enabled === false) return false;
    if (!condition) return true;
    return conditionHolds(condition, (addon && unlessBroken(() => extensionConfig(project, addon))) ?? {}, process.env);
  };
  const promptOf = ({ extension, command }: RegisteredHook): string | undefined => {
    // An extension's alias may be the name of a step. Its hook means its own command.
    const own = extensions.get(extension)?.manifest?.parts.find(({ aliases }) => aliases.includes(command))?.name;
    return [command, own].find((name) => name && prompts.has(name)) ?? stepOf(command);
  };
  return hooks
    .filter(isDue)
    .sort((a, b) => a.priority - b.priority)
    .map((hook) => ({ ...hook, prompt: promptOf(hook) }));
}
