import { lstatSync } from 'node:fs';
import type { Project } from '../../project/project.ts';
import { listSome } from '../../project/wording.ts';
import { unlessBroken } from '../data-files.ts';
import { type FileChanges, locate } from '../file-changes.ts';
import type { Addon } from '../installed.ts';
import { PLAIN_NAME } from '../kinds.ts';
import { mappingOf, textsOf } from '../loose-values.ts';
import { addedCommands, stepOf } from '../prompts.ts';
import { partNames } from '../summary.ts';
import { commandPaths, laidOut } from './layout.ts';
import { managedKeys } from './records.ts';
import { readIntegrationState } from './state.ts';
import { syncFiles } from './tracked-files.ts';

/** Brings the agents' commands in line after a change to an add-on. Returns a note on each thing it could not. */
export function followAddons(project: Project, changes: FileChanges, addon: Addon): string[] {
  const kept = new Set(syncFiles(project, changes, {}).kept.map(({ path }) => path));
  const { live, gone } = commandsOf(project, addon);
  if (live.length + gone.length === 0) return [];
  const managed = managedKeys(project);
  const others = readIntegrationState(project).installed.filter((key) => !managed.includes(key));
  const bypassing = existingFiles(project, live).filter((path) => kept.has(path));
  const left = existingFiles(project, gone);
  return [
    others.length > 0 &&
      `Spec Kit wrote the commands of ${others.join(', ')}, which do not show this change. Run "specyard integration upgrade".`,
    bypassing.length > 0 &&
      `These files are not Specyard's, and do not show this change: ${listSome(bypassing)}. Replace them with "specyard integration upgrade --force".`,
    left.length > 0 && `These files were edited or written by Spec Kit, and stay: ${listSome(left)}.`,
  ].filter((note) => note !== false);
}

/** Removes whatever files remain for the commands that went with an add-on. */
export function clearSpecKitCommands(project: Project, changes: FileChanges, addon: Addon): string[] {
  syncFiles(project, changes, {});
  const left = existingFiles(project, commandsOf(project, addon).gone);
  return left.map((path) => `${path} is removed, and a copy kept in ${changes.retire(path)}.`);
}

/** The add-on's commands, by whether the project still has them. */
function commandsOf(project: Project, { manifest, record }: Addon): { live: string[]; gone: string[] } {
  const registered = Object.values(mappingOf(record?.registered_commands)).flatMap(textsOf);
  const names = [...new Set([...partNames(manifest, 'command'), ...registered])].filter((name) =>
    PLAIN_NAME.test(name),
  );
  const added = addedCommands(project);
  const isLive = (name: string): boolean => added.has(name) || stepOf(name) !== undefined;
  return { live: names.filter(isLive), gone: names.filter((name) => !isLive(name)) };
}

function existingFiles(project: Project, commands: readonly string[]): string[] {
  const { installed, settings } = readIntegrationState(project);
  const agents = installed.flatMap((key) => unlessBroken(() => laidOut(key, settings[key])) ?? []);
  const paths = agents.flatMap((agent) => commands.flatMap((command) => commandPaths(agent, command)));
  return [...new Set(paths)].filter((path) => lstatSync(locate(project, path), { throwIfNoEntry: false }));
}
