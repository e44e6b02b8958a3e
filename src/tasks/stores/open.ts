import type { Project } from '../../project/project.ts';
import { localStore } from './local.ts';
import type { Store } from './store.ts';

export async function openStore(project: Project): Promise<Store> {
  return localStore(project);
}
