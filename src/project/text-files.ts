import { readFileSync } from 'node:fs';
import { writeAtomic } from './atomic-write.ts';
import { decode, type Encoding, encode } from './encoding.ts';
import { hasCode, SpecyardError } from './errors.ts';
import { cachedByStat } from './file-cache.ts';
import { MAX_DOCUMENT_BYTES, tooLarge } from './limits.ts';

export interface TextFile {
  readonly path: string;
  /** Without the byte-order mark, with the line ends as saved. */
  readonly text: string;
  readonly bytes: Buffer;
  readonly encoding: Encoding;
  readonly eol: '\n' | '\r\n';
}

const EDIT_ATTEMPTS = 5;

const cachedText = cachedByStat<TextFile>((path, stats, previous) => {
  if (!stats.isFile())
    throw new SpecyardError('bad_path', `${path} is not a file. Name a file, or move this out of the way.`);
  if (stats.size > MAX_DOCUMENT_BYTES) throw tooLarge(path, '4 MB a document');
  const bytes = readFileSync(path);
  return previous?.bytes.equals(bytes) ? previous : textFileOf(path, bytes);
});

/** For bytes that come from elsewhere than the disk, such as a git blob. */
export function textFileOf(path: string, bytes: Buffer): TextFile {
  const { text, encoding } = decode(bytes);
  return { path, text, bytes, encoding, eol: text[text.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n' };
}

/** Undefined if the file is absent. The same bytes give the same object. */
export function readText(path: string): TextFile | undefined {
  try {
    return cachedText(path);
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
}

/**
 * Replaces the file's text with what `change` returns, in the same encoding and mode, or creates it as UTF-8.
 * Editors take no lock, so if one saves meanwhile, `change` runs again on what it saved.
 */
export function editText(path: string, change: (file: TextFile | undefined) => string): TextFile {
  for (let attempt = 0; attempt < EDIT_ATTEMPTS; attempt++) {
    const before = readText(path);
    const text = change(before);
    if (before?.text === text) return before;
    const bytes = encode(text, before?.encoding ?? 'utf-8');
    if (bytes.length > MAX_DOCUMENT_BYTES) throw tooLarge(path, '4 MB a document');
    if (writeAtomic(path, bytes, () => readText(path) === before)) return textFileOf(path, bytes);
  }
  throw new SpecyardError('busy', `Another program keeps changing ${path}. Try again when it has finished.`);
}

export function withEol(text: string, eol: string): string {
  return text.replace(/\r?\n/g, eol);
}
