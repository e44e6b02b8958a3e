import { join } from 'node:path';
import { listFolder } from '../project/folders.ts';
import { packagePath } from '../project/installation.ts';
import type { Project } from '../project/project.ts';
import { readText } from '../project/text-files.ts';
import { BUILT_IN, type Composed, compose, type Piece } from './composition.ts';
import { unlessBroken } from './data-files.ts';
import { PLAIN_NAME } from './kinds.ts';
import { addonStack, findLayers, OVERRIDES, PROJECT_TEMPLATES } from './layers.ts';
import { fillCommandReferences } from './placeholders.ts';

/** A document template by Spec Kit's name for it, such as `spec-template`. */
export function resolveTemplate(project: Project, name: string): Composed | undefined {
  const pieces = piecesOf(project, 'template', name);
  const builtIn = PLAIN_NAME.test(name) && readText(packagePath('templates', 'documents', `${name}.md`));
  if (builtIn) pieces.push({ source: BUILT_IN, strategy: 'replace', text: builtIn.text });
  const composed = compose('template', name, pieces);
  return composed && { ...composed, text: fillCommandReferences(project, composed.text) };
}

/** For readers that only compare against the template, and must go on when a preset is broken. */
export function templateText(project: Project, name: string): string | undefined {
  return unlessBroken(() => resolveTemplate(project, name))?.text;
}

/** Specyard has no scripts and runs none. This shows what Spec Kit would make of one. */
export function resolveScript(project: Project, name: string): Composed | undefined {
  return compose('script', name, piecesOf(project, 'script', name));
}

export function listTemplates(project: Project): string[] {
  const addons = addonStack(project);
  const namesIn = (folder: string): string[] => markdownNames(join(project.root, folder));
  // A file that a manifest declares goes by the declared name alone.
  const undeclared = addons.flatMap(({ path, manifest }) =>
    namesIn(`${path}/templates`).filter((name) => !manifest.parts.some(({ file }) => file === `templates/${name}.md`)),
  );
  const files = [
    ...markdownNames(packagePath('templates', 'documents')),
    ...[OVERRIDES, PROJECT_TEMPLATES].flatMap(namesIn),
    ...undeclared,
  ].filter((name) => !name.startsWith('speckit.'));
  const parts = addons.flatMap(({ manifest }) => manifest.parts.filter(({ type }) => type === 'template'));
  return [...new Set([...files, ...parts.map(({ name }) => name)])].sort();
}

/** The names of a folder's Markdown files, without the ending. */
export function markdownNames(folder: string): string[] {
  return listFolder(folder)
    .filter((entry) => entry.name.endsWith('.md') && !entry.isDirectory() && PLAIN_NAME.test(entry.name))
    .map(({ name }) => name.slice(0, -'.md'.length));
}

function piecesOf(project: Project, type: 'template' | 'script', name: string): Piece[] {
  return findLayers(project, type, name).map(({ source, strategy = 'replace', file }) => ({
    source,
    strategy,
    text: file.text,
  }));
}
