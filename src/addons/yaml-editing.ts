import type { Document, YAMLSeq } from 'yaml';
import { SpecyardError } from '../project/errors.ts';
import { type TextFile, withEol } from '../project/text-files.ts';
import { yamlDocument, yamlLibrary, yamlOf } from './data-files.ts';
import { type Mapping, mappingOf } from './loose-values.ts';

export function yamlText(data: Mapping): string {
  return yamlLibrary().stringify(data, { compat: 'yaml-1.1', lineWidth: 0 });
}

/** The file's text after `change`, with its comments, line ends and list style. Untouched if no value changed. */
export function editedYaml(file: TextFile | undefined, change: (document: Document) => void, blank = ''): string {
  const before = JSON.stringify(yamlOf(file));
  const document = yamlDocument(file ?? { path: '', text: blank });
  if (!yamlLibrary().isMap(document.contents)) document.contents = document.createNode({});
  change(document);
  if (file && JSON.stringify(document.toJS()) === before) return file.text;
  const indentSeq = /^( *)[\w-]+:\r?\n\1 +- /m.test(file?.text ?? '');
  return withEol(document.toString({ lineWidth: 0, indentSeq, flowCollectionPadding: false }), file?.eol ?? '\n');
}

/** The list at `keys`, made if need be. A single mapping there becomes its first item. */
export function listAt(document: Document, keys: readonly string[], where: string): YAMLSeq {
  const { isCollection, isMap, isSeq, YAMLMap, YAMLSeq } = yamlLibrary();
  for (let depth = 1; depth <= keys.length; depth++) {
    const path = keys.slice(0, depth);
    const isLast = depth === keys.length;
    const node = document.getIn(path);
    if (node === undefined || node === null) document.setIn(path, isLast ? new YAMLSeq() : new YAMLMap());
    else if (isLast && isMap(node)) document.setIn(path, document.createNode([node]));
    else if (!(isLast ? isSeq(node) : isMap(node))) {
      const shape = isLast ? 'list' : 'mapping';
      throw new SpecyardError('bad_addon_file', `"${path.join('.')}" in ${where} is not a plain ${shape}. Mend it.`);
    } else if (isCollection(node) && node.items.length === 0) node.flow = false;
  }
  return document.getIn(keys) as YAMLSeq;
}

/** The plain value of a list's item. */
export function itemValue(document: Document, item: unknown): unknown {
  return yamlLibrary().isNode(item) ? item.toJS(document) : item;
}

export function itemFields(document: Document, item: unknown): Mapping {
  return mappingOf(itemValue(document, item));
}
