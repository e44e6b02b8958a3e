import { memoized } from '../../project/file-cache.ts';
import type { TextFile } from '../../project/text-files.ts';

const NOT_PROSE =
  /^---\n(?=\w[^\n]{0,200}:)[\s\S]*?\n---$(?<!^)|^[ \t>]{0,40}(`{3,9}|~{3,9})[^`\n]{0,200}$[\s\S]*?(?:^[ \t>]{0,40}\1[`~]* *$|(?![\s\S]))|`[^`\n]{1,500}`|<!--[\s\S]*?(?:-->|(?![\s\S]))/gm;

/** The document's lines, with code blocks, comments and front matter left empty. */
export const visibleLines = memoized(({ text }: TextFile): string[] =>
  text
    .replace(/\r\n/g, '\n')
    .replace(/[\u00a0\r]/g, ' ')
    .replace(NOT_PROSE, (part, fence, offset) =>
      (part.startsWith('`') && !fence) || (part.startsWith('-') && offset > 0) ? part : part.replace(/[^\n]+/g, ''),
    )
    .split('\n'),
);
