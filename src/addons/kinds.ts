import { join } from 'node:path';
import type { Project } from '../project/project.ts';

export type Kind = 'extension' | 'preset';

export const KINDS: readonly Kind[] = ['extension', 'preset'];
export const DEFAULT_PRIORITY = 10;
export const ADDON_ID = /^[a-z0-9-]+$/;
/** A name that is safe as a file name everywhere and as the name of a prompt. */
export const PLAIN_NAME = /^\w[\w.-]{0,127}$/;

/** From the project root: where the add-ons of a kind are installed, or something in there. */
export function kindPath(kind: Kind, ...parts: string[]): string {
  return [`.specify/${kind}s`, ...parts].join('/');
}

export function kindFolder(project: Project, kind: Kind): string {
  return join(project.root, kindPath(kind));
}

export function manifestName(kind: Kind): string {
  return `${kind}.yml`;
}
