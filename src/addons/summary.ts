import type { Project } from '../project/project.ts';
import { unlessBroken } from './data-files.ts';
import { type Addon, installedAddons } from './installed.ts';
import { readIntegrationState } from './integrations/state.ts';
import type { Manifest } from './manifest.ts';
import type { PartType } from './manifest-parts.ts';

export interface AddonSummary {
  id: string;
  name: string;
  version: string;
  description: string;
  enabled: boolean;
  priority: number;
  commands: string[];
  templates: string[];
  /** The events it hooks into. */
  hooks: string[];
}

export interface AddonsSummary {
  extensions: AddonSummary[];
  presets: AddonSummary[];
  integrations: { key: string; default: boolean }[];
}

/** Holds no settings, since those may be secrets. */
export function addonsSummary(project: Project): AddonsSummary {
  const state = unlessBroken(() => readIntegrationState(project));
  return {
    extensions: installedAddons(project, 'extension').map(summaryOf),
    presets: installedAddons(project, 'preset').map(summaryOf),
    integrations: state?.installed.map((key) => ({ key, default: key === state.preferred })) ?? [],
  };
}

export function summaryOf({ id, enabled, priority, manifest }: Addon): AddonSummary {
  return {
    id,
    name: manifest?.name ?? id,
    version: manifest?.version ?? '',
    description: manifest?.description ?? 'Its manifest cannot be read. Run "specyard doctor".',
    enabled,
    priority,
    commands: partNames(manifest, 'command'),
    templates: partNames(manifest, 'template'),
    hooks: [...new Set(manifest?.hooks.map(({ event }) => event))],
  };
}

/** Aliases too. */
export function partNames(manifest: Manifest | undefined, type: PartType): string[] {
  return manifest?.parts.flatMap((part) => (part.type === type ? [part.name, ...part.aliases] : [])) ?? [];
}
