import { join } from 'node:path';
import { listFolder } from '../project/folders.ts';
import { packagePath } from '../project/installation.ts';
import { confine } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import { readText } from '../project/text-files.ts';

export interface ResolvedTemplate {
  text: string;
  /** The layer that won. */
  source: string;
}

/** A document template by Spec Kit's name for it, such as `spec-template`. */
export function resolveTemplate(project: Project, name: string): ResolvedTemplate | undefined {
  if (!/^[\w.-]+$/.test(name)) return undefined;
  for (const folder of ['.specify/templates/overrides', '.specify/templates']) {
    const file = readText(confine(project.root, `${folder}/${name}.md`));
    if (file) return { text: file.text, source: `${folder}/${name}.md` };
  }
  const builtIn = readText(packagePath('templates', 'documents', `${name}.md`));
  return builtIn && { text: builtIn.text, source: 'built-in' };
}

export function listTemplates(project: Project): string[] {
  const folders = [packagePath('templates', 'documents'), join(project.root, '.specify/templates')];
  const files = folders.flatMap((folder) => listFolder(folder).map(({ name }) => name));
  return [...new Set(files.filter((name) => name.endsWith('.md')).map((name) => name.slice(0, -3)))].sort();
}
