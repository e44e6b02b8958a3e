import { join } from 'node:path';
import { memoized } from '../project/file-cache.ts';
import { type FrontMatter, readFrontMatter } from '../project/front-matter.ts';
import { packagePath } from '../project/installation.ts';
import type { Project } from '../project/project.ts';
import { readText, type TextFile } from '../project/text-files.ts';
import { BUILT_IN, type Composed, compose, type Piece } from './composition.ts';
import { unlessBroken } from './data-files.ts';
import { installedAddons, type WorkingAddon } from './installed.ts';
import {
  addonStack,
  COMMAND_PREFIX,
  findLayers,
  type Layer,
  OVERRIDES,
  PROJECT_TEMPLATES,
  shortName,
} from './layers.ts';
import { textOf } from './loose-values.ts';
import { isStrategy, type Strategy } from './manifest-parts.ts';
import { chooseScript, fillCommand, withScriptNotice } from './placeholders.ts';
import { markdownNames } from './templates.ts';

export { ARGUMENTS } from './placeholders.ts';

export interface ResolvedPrompt extends Composed {
  /** From the strongest layer of the project that has one. */
  description?: string;
}

export interface AddonPrompt {
  name: string;
  /** The command's own name: the same as `name`, unless that is an alias. */
  command: string;
  description: string;
  /** Without front matter, and with every placeholder filled but `ARGUMENTS`. */
  body: string;
  source: string;
}

/** The workflow's own steps, such as `plan`. */
export function stepNames(): string[] {
  return markdownNames(packagePath('templates', 'prompts'));
}

/** The step that a command's name stands for, with or without `speckit.` before it. */
export function stepOf(command: string): string | undefined {
  return stepNames().find((step) => step === shortName(command));
}

export function builtInStep(step: string): FrontMatter | undefined {
  const file = stepOf(step) && readText(packagePath('templates', 'prompts', `${step}.md`));
  return file ? commandFile(file) : undefined;
}

/** A step's text through every layer. `builtIn` is the lowest, and passes through untouched. */
export function resolveStep(project: Project, step: string, builtIn = builtInStep(step)?.body ?? ''): ResolvedPrompt {
  const lowest: Piece = { source: BUILT_IN, strategy: 'replace', text: builtIn };
  return composeCommand(project, COMMAND_PREFIX + step, addonStack(project), [lowest]) as ResolvedPrompt;
}

/** A step, or an add-on's command by its name or an alias. */
export function resolveCommand(project: Project, name: string): ResolvedPrompt | undefined {
  const step = stepOf(name);
  if (step) return resolveStep(project, step);
  const addons = addonStack(project);
  return composeCommand(project, addedCommands(project, addons).get(name) ?? name, addons);
}

/** The commands that the project and its enabled add-ons have beyond the steps, and their aliases. */
export function addonPrompts(project: Project): AddonPrompt[] {
  const addons = addonStack(project);
  return [...addedCommands(project, addons)].flatMap(([name, command]) => {
    const resolved = unlessBroken(() => composeCommand(project, command, addons));
    if (!resolved) return [];
    const description = resolved.description ?? `Run the ${command} command`;
    return [{ name, command, description, body: resolved.text, source: resolved.source }];
  });
}

/** Each name, alias or not, with the command behind it. No add-on can take the name of a step. */
export function addedCommands(project: Project, addons = addonStack(project)): Map<string, string> {
  const parts = addons.flatMap(({ manifest }) => manifest.parts.filter(({ type }) => type === 'command'));
  const own = [
    ...markdownNames(join(project.root, OVERRIDES)).filter((name) => name.startsWith(COMMAND_PREFIX)),
    ...markdownNames(join(project.root, PROJECT_TEMPLATES, 'commands')).map((name) => COMMAND_PREFIX + shortName(name)),
  ];
  const commands = new Map([...parts.map(({ name }) => name), ...own].map((name) => [name, name]));
  for (const { name, aliases } of parts) for (const alias of aliases) commands.set(alias, commands.get(alias) ?? name);
  // A preset that rewrites an extension's command does not keep it alive.
  const disabled = installedAddons(project, 'extension').filter(({ enabled }) => !enabled);
  const isOff = (command: string): boolean => disabled.some(({ id }) => command.startsWith(`${COMMAND_PREFIX}${id}.`));
  return new Map([...commands].filter(([name, command]) => !stepOf(name) && !stepOf(command) && !isOff(command)));
}

function composeCommand(
  project: Project,
  name: string,
  addons: WorkingAddon[],
  below: Piece[] = [],
): ResolvedPrompt | undefined {
  const layers = findLayers(project, 'command', name, addons).map((layer) => ({
    ...layer,
    ...commandFile(layer.file),
  }));
  const scripts = layers.map((layer) => chooseScript(project, layer, layer.data.scripts));
  const pieces = layers.map((layer, index) => ({
    source: layer.source,
    strategy: strategyOf(layer),
    // A layer with no script of its own means that of the layer it builds on.
    text: fillCommand(project, layer, layer.body.trim(), scripts.slice(index).find(Boolean)),
  }));
  const composed = compose('command', name, [...pieces, ...below]);
  const description = layers.map((layer) => textOf(layer.data.description) ?? layer.description).find(Boolean);
  if (!composed || composed.source === BUILT_IN) return composed;
  return { ...composed, description, text: withScriptNotice(project, composed.text) };
}

/** Older presets state a command's strategy in its front matter. */
function strategyOf({ addon, strategy, data }: Layer & FrontMatter): Strategy {
  return strategy ?? (addon?.kind === 'preset' && isStrategy(data.strategy) ? data.strategy : 'replace');
}

/** Like Spec Kit, this passes over front matter that is not YAML: an unquoted colon in a description is common. */
const commandFile = memoized(({ text, path }: TextFile): FrontMatter => {
  const unixText = text.replaceAll('\r\n', '\n');
  const read = unlessBroken(() => readFrontMatter(unixText, path));
  return read ?? { data: {}, body: unixText.replace(/^---[\s\S]*?\n---.*\n?/, '') };
});
