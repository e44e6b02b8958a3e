import { join } from 'node:path';
import { explain } from '../project/errors.ts';
import { statOf } from '../project/file-cache.ts';
import { listFolder } from '../project/folders.ts';
import type { Project } from '../project/project.ts';
import { listSome } from '../project/wording.ts';
import { catalogSources } from './catalogs/sources.ts';
import { projectFile, unlessBroken } from './data-files.ts';
import { extensionConfig } from './extension-config.ts';
import { isCondition } from './hook-conditions.ts';
import { HOOKS_FILE, registeredHooks } from './hooks.ts';
import { type Addon, installedAddons, installedManifest } from './installed.ts';
import { findAgent } from './integrations/agents.ts';
import { type IntegrationOverview, listIntegrations } from './integrations/overview.ts';
import { KINDS, type Kind, kindFolder, kindPath, manifestName } from './kinds.ts';
import { addedCommands, resolveCommand, stepNames, stepOf } from './prompts.ts';
import { registryEntries } from './registry.ts';
import { listTemplates, resolveTemplate } from './templates.ts';
import { accepts, SPEC_KIT_VERSION } from './versions.ts';

export interface AddonProblem {
  /** An error is something that does not work. A warning works, but perhaps not as meant. */
  severity: 'error' | 'warning';
  problem: string;
  remedy: string;
}

/** Everything that the readers of add-ons pass over in silence. It reads files only. */
export function addonProblems(project: Project): AddonProblem[] {
  return [
    ...KINDS.flatMap((kind) => failureOf(() => registryEntries(project, kind))),
    ...KINDS.flatMap((kind) => installedAddons(project, kind).flatMap((addon) => problemsOf(project, addon))),
    ...KINDS.flatMap((kind) => unusedFolders(project, kind)),
    ...compositionProblems(project),
    ...failureOf(() => registeredHooks(project)),
    ...hookProblems(project),
    ...KINDS.flatMap((kind) => failureOf(() => catalogSources(project, kind))),
    ...failureOf(() => listIntegrations(project)),
    ...(unlessBroken(() => listIntegrations(project)) ?? []).flatMap(integrationProblems),
  ];
}

/** The templates and commands whose layers do not add up. */
export function compositionProblems(project: Project): AddonProblem[] {
  const commands = [...stepNames(), ...new Set(addedCommands(project).values())];
  return [
    ...listTemplates(project).flatMap((name) => failureOf(() => resolveTemplate(project, name))),
    ...commands.flatMap((name) => failureOf(() => resolveCommand(project, name))),
  ];
}

/** Add-ons that were copied in by hand and do not count. Settings left by `remove --keep-config` have no manifest. */
function unusedFolders(project: Project, kind: Kind): AddonProblem[] {
  if (!unlessBroken(() => registryEntries(project, kind))) return [];
  const [folder, used] = [kindFolder(project, kind), installedAddons(project, kind).map(({ id }) => id)];
  return listFolder(folder)
    .filter(({ name }) => !name.startsWith('.') && !used.includes(name))
    .filter(({ name }) => ['yml', 'yaml'].some((ending) => statOf(join(folder, name, `${kind}.${ending}`))))
    .map(({ name }) => ({
      severity: 'warning',
      problem: `${kindPath(kind, name)} is not installed, so it has no effect.`,
      remedy: `Move it out of .specify, then run "specyard ${kind} add <folder>".`,
    }));
}

/** A file that the user edited is their choice, and no problem. */
function integrationProblems({ key, installed, managed, files }: IntegrationOverview): AddonProblem[] {
  if (!installed || !findAgent(key)) return [];
  const upgrade = `specyard integration upgrade ${key}`;
  const stale = [...(files.missing ?? []), ...(files.outdated ?? [])];
  const problems: AddonProblem[] = [];
  if (stale.length > 0) {
    const problem = `Commands of ${key} are missing or out of date: ${listSome(stale, 3)}.`;
    problems.push({ severity: 'warning', problem, remedy: `Run "${upgrade}".` });
  }
  if (!managed || files.foreign) {
    const problem = `${key} has commands that Specyard did not write, and that do not lead to its steps.`;
    problems.push({ severity: 'warning', problem, remedy: `Run "${upgrade} --force", which keeps a copy of each.` });
  }
  return problems;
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
  const mismatch: AddonProblem = {
    severity: 'warning',
    problem: `The ${kind} "${id}" asks for Spec Kit ${manifest.requires}, and Specyard answers as ${SPEC_KIT_VERSION}.`,
    remedy: `It is used as it is. Look for a newer release with "specyard ${kind} update ${id}".`,
  };
  return [
    ...faults.map((fault) => ({
      severity: 'error' as const,
      problem: `${path}/${manifestName(kind)}: ${fault}.`,
      remedy,
    })),
    ...(manifest.requires && !accepts(manifest.requires) ? [mismatch] : []),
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
