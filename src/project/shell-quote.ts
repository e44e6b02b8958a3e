/** A command line for a POSIX shell, which is also what git and Claude Code use on Windows. */
export function shellCommand(words: readonly string[]): string {
  return words.map((word) => (/^[\w./:@+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`)).join(' ');
}
