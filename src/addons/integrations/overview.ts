import type { Project } from '../../project/project.ts';
import { unlessBroken } from '../data-files.ts';
import { AGENTS, findAgent } from './agents.ts';
import { laidOut } from './layout.ts';
import { managedKeys } from './records.ts';
import { readIntegrationState } from './state.ts';
import { type FileState, surveyFiles } from './tracked-files.ts';

export interface IntegrationOverview {
  key: string;
  name: string;
  folder: string;
  format: string;
  contextFile?: string;
  installed: boolean;
  default: boolean;
  /** Whether Specyard keeps its commands up to date. */
  managed: boolean;
  /** The paths of its files by how they stand. Empty unless it is managed. */
  files: Partial<Record<FileState, string[]>>;
}

/** Every agent that Specyard knows, then any other that Spec Kit installed here. */
export function listIntegrations(project: Project): IntegrationOverview[] {
  const { installed, preferred, settings } = readIntegrationState(project);
  const managed = managedKeys(project);
  const tracked = surveyFiles(project, managed).filter(({ state, text }) => text || state !== 'missing');
  return [...new Set([...AGENTS.map(({ key }) => key), ...installed])].map((key) => {
    const agent = unlessBroken(() => laidOut(key, settings[key])) ?? findAgent(key);
    const files: IntegrationOverview['files'] = {};
    for (const { state, path } of tracked.filter(({ keys }) => keys.includes(key)))
      files[state] = [...(files[state] ?? []), path];
    return {
      key,
      name: agent?.name ?? key,
      folder: agent?.folder ?? '',
      format: agent?.format ?? '',
      contextFile: agent?.contextFile,
      installed: installed.includes(key),
      default: key === preferred,
      managed: managed.includes(key),
      files,
    };
  });
}
