import { join } from 'node:path';
import { listFolder } from '../../project/folders.ts';
import type { Project } from '../../project/project.ts';
import type { FileChanges } from '../file-changes.ts';
import { textOf } from '../loose-values.ts';
import { editedYaml, itemFields, listAt } from '../yaml-editing.ts';
import { ROVO_PROMPTS } from './command-files.ts';

const INDEX = `${ROVO_PROMPTS}.yml`;

/** Rovo Dev offers only the prompts named in its index, which also holds the user's own. */
export function listRovoPrompts(project: Project, changes: FileChanges): void {
  const present = listFolder(join(project.root, ROVO_PROMPTS)).flatMap(
    ({ name }) => /^(speckit-.+)\.prompt\.md$/.exec(name)?.[1] ?? [],
  );
  const fileOf = (name: string): string => `prompts/${name}.prompt.md`;
  changes.edit(INDEX, (file) => {
    const text = editedYaml(file, (document) => {
      const list = listAt(document, ['prompts'], INDEX);
      list.items = list.items.filter((item) => {
        const fields = itemFields(document, item);
        const name = textOf(fields.name) ?? '';
        return present.includes(name) || !name.startsWith('speckit-') || fields.content_file !== fileOf(name);
      });
      const listed = list.items.map((item) => itemFields(document, item).name);
      for (const name of present.filter((candidate) => !listed.includes(candidate))) {
        list.add(document.createNode({ name, description: `Run ${name}`, content_file: fileOf(name) }));
      }
    });
    return text.trim() === 'prompts: []' ? undefined : text;
  });
}
