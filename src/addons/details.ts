import type { Project } from '../project/project.ts';
import { unlessBroken } from './data-files.ts';
import { extensionConfig } from './extension-config.ts';
import { type RegisteredHook, registeredHooks } from './hooks.ts';
import { type Addon, installedManifest } from './installed.ts';
import type { Mapping } from './loose-values.ts';
import type { Manifest } from './manifest.ts';

export interface AddonDetails extends Omit<Manifest, 'hooks' | 'configDefaults' | 'configFiles'> {
  path: string;
  enabled: boolean;
  priority: number;
  /** As the project has them, which may differ from the manifest. */
  hooks: RegisteredHook[];
  /** With every layer merged. It may hold secrets, so it is for the terminal only. */
  config: Mapping;
}

export function addonDetails(project: Project, addon: Addon): AddonDetails {
  const { kind, id, path, enabled, priority } = addon;
  const { configDefaults: _defaults, configFiles: _files, ...manifest } = installedManifest(project, kind, id);
  const about = { ...manifest, path, enabled, priority };
  if (kind === 'preset') return { ...about, hooks: [], config: {} };
  const hooks = unlessBroken(() => registeredHooks(project))?.filter(({ extension }) => extension === id) ?? [];
  return { ...about, hooks, config: extensionConfig(project, addon) };
}
