import { explain } from '../project/errors.ts';
import type { Project } from '../project/project.ts';
import { projectFile, unlessBroken } from './data-files.ts';
import { extensionConfig } from './extension-config.ts';
import { isCondition } from './hook-conditions.ts';
import { HOOKS_FILE, registeredHooks } from './hooks.ts';
import { type Addon, installedAddons, installedManifest } from './installed.ts';
import { readIntegrationState } from './integrations/state.ts';
import { KINDS, manifestName } from './kinds.ts';
import { addedCommands, resolveCommand, stepNames, stepOf } from './prompts.ts';
import { registryEntries } from './registry.ts';
import { listTemplates, resolveTemplate } from './templates.ts';

export interface AddonProblem {
  /** An error is something that does not work. A warning works, but perhaps not as meant. */
  severity: 'error' | 'warning';
  problem: string;
  remedy: string;
}

/** Everything that the readers of add-ons pass over in silence. It reads files only. */
export function addonProblems(project: Project): AddonProblem[] {
  const commands = [...stepNames(), ...new Set(addedCommands(project).values())];
  return [
    ...KINDS.flatMap((kind) => failureOf(() => registryEntries(project, kind))),
    ...KINDS.flatMap((kind) => installedAddons(project, kind).flatMap((addon) => problemsOf(project, addon))),
    ...listTemplates(project).flatMap((name) => failureOf(() => resolveTemplate(project, name))),
    ...commands.flatMap((name) => failureOf(() => resolveCommand(project, name))),
    ...failureOf(() => registeredHooks(project)),
    ...hookProblems(project),
    ...failureOf(() => readIntegrationState(project)),
  ];
}

/** An error's last sentence is its remedy. */
function failureOf(read: () => unknown): AddonProblem[] {
  try {
    read();
    return [];
  } catch (error) {
    const { message } = explain(error);
    const cut = message.lastIndexOf('. ') + 1;
    return [{ severity: 'error', problem: message.slice(0, cut), remedy: message.slice(cut).trim() }];
  }
}

function problemsOf(project: Project, addon: Addon): AddonProblem[] {
  const { kind, id, path, manifest } = addon;
  if (!manifest) return failureOf(() => installedManifest(project, kind, id));
  if (!addon.enabled) return [];
  const missing = manifest.parts.filter(({ file }) => !unlessBroken(() => projectFile(project, `${path}/${file}`)));
  const faults = [...manifest.faults, ...missing.map(({ file }) => `the file ${file} is missing or unreadable`)];
  const remedy = `Mend it, or add the ${kind} again with --force.`;
  return [
    ...faults.map((fault) => ({
      severity: 'error' as const,
      problem: `${path}/${manifestName(kind)}: ${fault}.`,
      remedy,
    })),
    ...(kind === 'extension' ? failureOf(() => extensionConfig(project, addon)) : []),
  ];
}

function hookProblems(project: Project): AddonProblem[] {
  const commands = addedCommands(project);
  const hooks = unlessBroken(() => registeredHooks(project))?.filter(({ enabled }) => enabled) ?? [];
  const disabled = installedAddons(project, 'extension').flatMap(({ id, enabled }) => (enabled ? [] : [id]));
  return hooks.flatMap(({ event, extension, command, condition }): AddonProblem[] => {
    if (disabled.includes(extension)) return [];
    if (!commands.has(command) && !stepOf(command)) {
      const problem = `The ${event} hook calls ${command}, which no enabled add-on provides.`;
      return [{ severity: 'warning', problem, remedy: `Add its extension, or take the hook out of ${HOOKS_FILE}.` }];
    }
    if (!condition || isCondition(condition)) return [];
    const problem = `The ${event} hook ${command} never runs, since its condition is not understood: ${condition}`;
    const remedy = `In ${HOOKS_FILE}, write it like: config.a.b is set, or: env.NAME == "value".`;
    return [{ severity: 'warning', problem, remedy }];
  });
}
