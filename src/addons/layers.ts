import type { Project } from '../project/project.ts';
import type { TextFile } from '../project/text-files.ts';
import { projectFile } from './data-files.ts';
import { enabledAddons, type WorkingAddon } from './installed.ts';
import { PLAIN_NAME } from './kinds.ts';
import type { PartType, Strategy } from './manifest-parts.ts';

/** One file that has a say in a template, command or script. */
export interface Layer {
  /** From the project root. */
  source: string;
  file: TextFile;
  /** As the manifest declares it. */
  strategy?: Strategy;
  description?: string;
  addon?: WorkingAddon;
}

export const PROJECT_TEMPLATES = '.specify/templates';
export const OVERRIDES = `${PROJECT_TEMPLATES}/overrides`;
export const COMMAND_PREFIX = 'speckit.';

/** Where each level keeps a part that no manifest declares. */
const PLACES: Record<PartType, (name: string) => Record<'override' | 'addon' | 'project', string[]>> = {
  template: (name) => ({
    override: [`${OVERRIDES}/${name}.md`],
    addon: [`templates/${name}.md`, `${name}.md`],
    project: [`${PROJECT_TEMPLATES}/${name}.md`],
  }),
  command: (name) => ({
    override: [`${OVERRIDES}/${name}.md`],
    addon: [`commands/${name}.md`],
    project: [name, shortName(name)].map((stem) => `${PROJECT_TEMPLATES}/commands/${stem}.md`),
  }),
  script: (name) => ({
    override: [`${OVERRIDES}/scripts/${name}.sh`],
    addon: [`scripts/${name}.sh`],
    project: [`${PROJECT_TEMPLATES}/scripts/${name}.sh`, `.specify/scripts/bash/${name}.sh`],
  }),
};

/** `plan` for `speckit.plan`. */
export function shortName(command: string): string {
  return command.startsWith(COMMAND_PREFIX) ? command.slice(COMMAND_PREFIX.length) : command;
}

/** Presets before extensions, each strongest first. */
export function addonStack(project: Project): WorkingAddon[] {
  return [...enabledAddons(project, 'preset'), ...enabledAddons(project, 'extension')];
}

/** Strongest first: the project's override, presets, extensions, then the project's own copy. */
export function findLayers(project: Project, type: PartType, name: string, addons = addonStack(project)): Layer[] {
  if (!PLAIN_NAME.test(name)) return [];
  const places = PLACES[type](name);
  const firstOf = (paths: string[], rest: Partial<Layer> = {}): Layer[] => {
    for (const source of paths) {
      const file = projectFile(project, source);
      if (file) return [{ ...rest, source, file }];
    }
    return [];
  };
  const ofAddon = (addon: WorkingAddon): Layer[] => {
    const part = addon.manifest.parts.find((declared) => declared.type === type && declared.name === name);
    // A file that the manifest declares as something else is not also this, whatever it is called.
    const undeclared = places.addon.filter((path) => !addon.manifest.parts.some(({ file }) => file === path));
    const paths = (part ? [part.file] : undeclared).map((path) => `${addon.path}/${path}`);
    return firstOf(paths, { addon, strategy: part?.strategy, description: part?.description });
  };
  return [...firstOf(places.override), ...addons.flatMap(ofAddon), ...firstOf(places.project)];
}
