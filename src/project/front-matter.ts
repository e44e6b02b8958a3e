import matter from 'gray-matter';
import { parse } from 'yaml';
import { messageOf, SpecyardError } from './errors.ts';

export interface FrontMatter {
  data: Record<string, unknown>;
  body: string;
}

const YAML_BLOCK = /^---(?:ya?ml)?[ \t]*\r?\n(?:[\s\S]*?\r?\n)?---[ \t]*(?:\r?\n|$)/;

/**
 * Only a YAML mapping counts. gray-matter would run a `---js` block as code and take a leading rule for front
 * matter, so it is given nothing but a block known to be YAML.
 */
export function readFrontMatter(text: string, where: string): FrontMatter {
  const block = YAML_BLOCK.exec(text)?.[0];
  if (!block) return { data: {}, body: text };
  let data: unknown;
  try {
    data = matter(block.replaceAll('\r\n', '\n'), {
      engines: { yaml: (source) => parse(source, { logLevel: 'error' }) ?? {} },
    }).data;
  } catch (error) {
    const reason = messageOf(error).split('\n')[0];
    throw new SpecyardError('bad_front_matter', `The front matter of ${where} is not YAML (${reason}). Mend it.`);
  }
  const isMapping = typeof data === 'object' && data !== null && !Array.isArray(data);
  return isMapping
    ? { data: data as Record<string, unknown>, body: text.slice(block.length) }
    : { data: {}, body: text };
}
